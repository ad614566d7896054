package print

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/picture"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout/face"
)

// loadPhotos gives the fronts their photos. It reduces each file once, on every
// core, so that the originals are not kept in memory.
func (j *job) loadPhotos(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	prepared := map[batch.Photo]*picture.Picture{}
	for i, photo := range j.photos {
		if photo == "" || photo == batch.AutoPhoto || prepared[photo] != nil {
			continue
		}
		reduced := new(picture.Picture)
		prepared[photo] = reduced
		group.Go(func() (err error) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if *reduced, err = reduce(j.batch, photo); err != nil {
				return report.Errorf("card %v, photo %s: %w", j.fronts[i].ICCSN, photo, err)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for i, photo := range j.photos {
		reduced := prepared[photo]
		if reduced == nil {
			continue
		}
		j.fronts[i].Photo = reduced.Data
		if err := reduced.DPI.Check(); err != nil && !slices.Contains(j.coarse, photo) {
			j.coarse = append(j.coarse, photo)
			j.result.Coarse = append(j.result.Coarse, report.Msg("%s: %w", photo, err))
		}
	}
	return nil
}

func reduce(b *batch.Batch, photo batch.Photo) (picture.Picture, error) {
	file, err := b.ReadPhoto(photo)
	if err != nil {
		return picture.Picture{}, err
	}
	return picture.Photo(file, picture.Size{W: face.PhotoWidth, H: face.PhotoHeight})
}
