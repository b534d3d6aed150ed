package kernel

// Gather implements Device.
func (c *CPU) Gather(dst, x, table Buffer, samples, places, channels int) {
	from, to := places*channels, table.n*channels
	for s := range samples {
		gatherGo(dst.host[s*to:][:to], x.host[s*from:][:from], table.host, channels)
	}
}

// GatherSum implements Device.
func (c *CPU) GatherSum(dst, x, table Buffer, samples, sources, places, channels int) {
	from, to := sources*channels, places*channels
	for s := range samples {
		gatherSumGo(dst.host[s*to:][:to], x.host[s*from:][:from], table.host, table.n/places, channels)
	}
}

func gatherGo(dst, x, table []float32, channels int) {
	for i, place := range table {
		if out := dst[i*channels:][:channels]; place < 0 {
			clear(out)
		} else {
			copy(out, x[int(place)*channels:][:channels])
		}
	}
}

func gatherSumGo(dst, x, table []float32, fan, channels int) {
	clear(dst)
	for p := range len(table) / fan {
		out := dst[p*channels:][:channels]
		for _, source := range table[p*fan:][:fan] {
			if source < 0 {
				break
			}
			addGo(out, out, x[int(source)*channels:])
		}
	}
}
