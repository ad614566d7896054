package build

import (
	"context"
	"iter"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/tkpers/tkpers/internal/sheet"
)

// chunkRows is how many rows a core takes at a time: enough to make the
// hand-over cheap, few enough to keep the chunks under way small.
const chunkRows = 128

// photoRows takes the place of [chunkRows] where each row may have a photo to decode.
const photoRows = 4

// inOrder runs work on chunks of size lines on every core, and hands the results to
// use one after the other, in the order of the lines. It holds a few chunks a
// core, however many lines there are: work overwrites a result that use is done with.
func inOrder[T any](ctx context.Context, lines iter.Seq2[sheet.Row, error], size int, work func([]sheet.Row, *T) error, use func(*T) error) error {
	group, ctx := errgroup.WithContext(ctx)
	pending := make(chan chan *T, 2*runtime.GOMAXPROCS(0))
	spare := sync.Pool{New: func() any { return new(T) }}
	group.Go(func() error {
		defer close(pending)
		return inChunks(lines, size, func(chunk []sheet.Row) error {
			done := make(chan *T, 1)
			select {
			case pending <- done:
			case <-ctx.Done():
				return ctx.Err()
			}
			group.Go(func() error {
				result := spare.Get().(*T)
				err := work(chunk, result)
				if err == nil {
					done <- result
				}
				return err
			})
			return ctx.Err()
		})
	})
	group.Go(func() error {
		for done := range pending {
			select {
			case result := <-done:
				if err := use(result); err != nil {
					return err
				}
				spare.Put(result)
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})
	return group.Wait()
}

func inChunks(lines iter.Seq2[sheet.Row, error], size int, start func([]sheet.Row) error) error {
	chunk := make([]sheet.Row, 0, size)
	for line, err := range lines {
		if err != nil {
			return err
		}
		chunk = append(chunk, line)
		if len(chunk) == size {
			if err := start(chunk); err != nil {
				return err
			}
			chunk = make([]sheet.Row, 0, size)
		}
	}
	return start(chunk)
}

// resized returns n elements to be overwritten, in the memory of s if that is enough.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
