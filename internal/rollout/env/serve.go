package env

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow"

	"github.com/surfmove/surfmove/pkg/field"
)

// Each request is one of these bytes, and then numbers in this machine's byte order.
const (
	// requestSeed has a uint64, and gets no reply.
	requestSeed = 'E'
	// requestReset has a byte for each walk, which is not 0 if it is to begin anew.
	requestReset = 'R'
	// These have a row of float64 for each walk. One that has ended ignores its own, and begins anew.
	requestDirections, requestScores = 'D', 'S'
)

// A header tells the caller how to read the replies, each of which has Size bytes.
type header struct {
	Size     int        `json:"size"`
	Arrays   []Array    `json:"arrays"`
	Field    field.Spec `json:"field"`
	MaxPixel float64    `json:"max_pixel"`
}

// Serve writes a header as one line of JSON, and then replies to requests until they end.
func (e *Env) Serve(ctx context.Context, requests io.Reader, replies io.Writer) error {
	c, in := e.columns, bufio.NewReader(requests)
	if err := json.NewEncoder(replies).Encode(header{c.size, c.arrays, e.source.Settings().Field, field.MaxBias}); err != nil {
		return err
	}
	room := make([]float64, e.Walks*max(c.dim, c.rows))
	for {
		request, err := in.ReadByte()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = e.obey(ctx, request, in, room)
		}
		if err == nil && request != requestSeed {
			_, err = replies.Write(c.reply)
		}
		if err != nil {
			return err
		}
	}
}

func (e *Env) obey(ctx context.Context, request byte, in io.Reader, room []float64) error {
	width, follow := e.columns.dim, (*walk).followDirection
	switch {
	case request == requestSeed:
		var seed uint64
		if err := binary.Read(in, binary.NativeEndian, &seed); err != nil {
			return err
		}
		return e.seed(seed)
	case request == requestReset:
		chosen := arrow.GetBytes(room)[:e.Walks]
		if _, err := io.ReadFull(in, chosen); err != nil {
			return err
		}
		return e.advance(ctx, func(i int) bool { return chosen[i] != 0 }, nil)
	case request == requestScores && e.Scores:
		width, follow = e.columns.rows, (*walk).followScores
	case request != requestDirections:
		return fmt.Errorf("there is no request %q", request)
	}
	if _, err := io.ReadFull(in, arrow.GetBytes(room[:e.Walks*width])); err != nil {
		return err
	}
	return e.advance(ctx, func(i int) bool { return e.walks[i].ended }, func(i int) error {
		return e.walks[i].blame(follow(&e.walks[i], room[i*width:][:width]))
	})
}
