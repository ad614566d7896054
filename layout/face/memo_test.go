package face

import (
	"bytes"
	"image"
	"image/png"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/picture"
)

func TestArtworkIsPreparedOnceForAFileAndBleed(t *testing.T) {
	var m memo[images]
	calls := 0
	counting := func(file []byte, bleed float64) (picture.Picture, box, error) {
		calls++
		return prepareBackground(file, bleed)
	}
	for i, c := range []struct {
		width int
		bleed float64
		calls int
	}{{86, 0, 1}, {86, 0, 1}, {86, 2, 2}, {90, 2, 3}, {90, 2, 3}} {
		var file bytes.Buffer
		if err := png.Encode(&file, image.NewGray(image.Rect(0, 0, c.width, 54))); err != nil {
			t.Fatal(err)
		}
		var p document
		if _, err := p.adding(&m, counting)(file.Bytes(), c.bleed); err != nil || calls != c.calls || len(p.images) != 1 {
			t.Errorf("step %d: %d preparations, want %d; %d pictures, error %v", i, calls, c.calls, len(p.images), err)
		}
	}
}
