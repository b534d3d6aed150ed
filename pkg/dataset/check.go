package dataset

// Location is where a record batch's Arrow message lies.
type Location struct {
	// Shard is the shard's number.
	Shard int
	// Offset and Size are in bytes.
	Offset int64
	Size   int
}

// Check compares a batch with its checksum without decoding it, for a program that reads the shards
// with an Arrow library of its own. The shard's header and footer are checked too.
func (r *Reader) Check(batch int) (Location, error) {
	i, place, err := r.d.locate(batch)
	if err == nil {
		err = r.withShard(i, func() (err error) {
			r.message, err = r.file.Read(r.message, r.file.Batches[place])
			return err
		})
	}
	if err != nil {
		return Location{}, withAdvice(err)
	}
	block := r.file.Batches[place]
	return Location{i, block.Offset, block.Size}, nil
}
