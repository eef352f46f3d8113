package format

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/certify/certify/automaton"
)

// maxUnzipped bounds what a gzipped file may expand to, which can be a thousand times its size.
const maxUnzipped = 1 << 30

// Gunzip returns the contents of gzipped data, and any other data as it is.
func Gunzip(ctx context.Context, data []byte) ([]byte, error) {
	return gunzip(ctx, data, maxUnzipped)
}

func gunzip(ctx context.Context, data []byte, limit int) ([]byte, error) {
	const chunk = 1 << 20
	if !bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		return data, nil
	}
	r, err := gzip.NewReader(bytes.NewReader(data))
	var text bytes.Buffer
	for err == nil {
		if text.Available() < chunk+bytes.MinRead {
			if err := automaton.CheckBudget(ctx, 2*int64(text.Cap())); err != nil {
				return nil, err
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var n int64
		n, err = text.ReadFrom(io.LimitReader(r, chunk))
		if text.Len() > limit {
			return nil, fmt.Errorf("the file is larger than %d bytes when unzipped", limit)
		}
		if err == nil && n < chunk {
			return text.Bytes(), nil
		}
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errors.New("the gzipped file is cut short")
	}
	return nil, fmt.Errorf("the gzipped file is damaged: %w", err)
}
