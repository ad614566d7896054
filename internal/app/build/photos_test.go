package build

import (
	"fmt"
	"image"
	"image/png"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
)

func portrait(width, height int) string {
	var file strings.Builder
	must(0, png.Encode(&file, image.NewGray(image.Rect(0, 0, width, height))))
	return file.String()
}

func extrasOf(b *batch.Batch) (photos []batch.Photo, cans []string) {
	for record, err := range b.Records() {
		r := must(record, err)
		photos, cans = append(photos, r.Photo), append(cans, r.CAN)
	}
	return photos, cans
}

func placesOf(faults []report.Fault, kind report.FaultKind) (places []string) {
	for _, f := range faults {
		if f.Kind == kind {
			places = append(places, fmt.Sprintf("%s%d", f.In(settingNames).Column, f.Row))
		}
	}
	return places
}

func TestRecordsNameTheirPhotos(t *testing.T) {
	path := orderFile(t, header+";Foto", person+";a/p.png", person+";", person+";Auto", person+";b/P.png", person+";./a/p.png", person+";./auto")
	fine, coarse := portrait(300, 400), portrait(30, 40)
	for name, file := range map[string]string{"a/p.png": fine, "b/P.png": coarse, "auto": fine} {
		write(t, filepath.Join(filepath.Dir(path), name), file)
	}
	b, result := built(t, path, flags)
	photos, _ := extrasOf(b)
	if want := []batch.Photo{"inputs/p.png", "", "auto", "inputs/P-2.png", "inputs/p.png", "inputs/auto"}; !slices.Equal(photos, want) {
		t.Fatalf("got %q, want %q", photos, want)
	}
	if string(must(b.ReadPhoto(photos[3]))) != coarse {
		t.Error("the copy differs")
	}
	if got := placesOf(result.Warnings, order.Coarse); !slices.Equal(got, []string{"Foto5"}) {
		t.Errorf("warned of %v", got)
	}
	again, _ := built(t, b.Path(batch.OrderFile), order.Options{})
	wantSameCards(t, b, again)

	for _, name := range []string{"../p.png", "inputs/../keys.csv", `inputs/..\p.png`, "/p.png", "inputs/..", "inputs/", "keys.csv"} {
		if new(batch.Photo).UnmarshalText([]byte(name)) == nil {
			t.Errorf("a record may name %s", name)
		}
	}
	testenv.Symlink(t, filepath.Join(filepath.Dir(path), "auto"), b.Path("inputs/link.png"))
	if _, err := b.ReadPhoto("inputs/link.png"); err == nil {
		t.Error("a link led out of the batch")
	}
}

func TestBrokenPhotoIsAFaultOfEachRow(t *testing.T) {
	path := orderFile(t, header+";Foto", person+";cut.png", person+";auto", person+";cut.png")
	write(t, filepath.Join(filepath.Dir(path), "cut.png"), portrait(300, 400)[:80])
	result := must(Check(t.Context(), Options{Order: path, Settings: flags}, report.UI{}))
	if got := placesOf(result.Faults, order.BadFile); !slices.Equal(got, []string{"Foto2", "Foto4"}) {
		t.Errorf("got %v", result.Faults)
	}
}

func TestCANs(t *testing.T) {
	// The derived ones are by the manual's formula, worked out with Python.
	const first, second = "680280", "336518"
	path := orderFile(t, header+";CAN", person+";", person+";AUTO", person+";054321")
	for setting, want := range map[string][]string{
		"":       {"", second, "054321"},
		"auto":   {first, second, "054321"},
		"123123": {"123123", "123123", "123123"},
	} {
		flags := flags
		flags.CAN = setting
		b, result := built(t, path, flags)
		if _, got := extrasOf(b); !slices.Equal(got, want) {
			t.Errorf("with %q: got %q, want %q", setting, got, want)
		}
		if got := placesOf(result.Warnings, order.Overruled); slices.Equal(got, []string{"CAN4"}) != (setting == "123123") {
			t.Errorf("with %q: warned of %v", setting, got)
		}
		again, _ := built(t, b.Path(batch.OrderFile), order.Options{})
		wantSameCards(t, b, again)
	}
}

func TestCANSettingNeedsNoColumn(t *testing.T) {
	flags := flags
	flags.CAN = "auto"
	b, _ := built(t, manyRows(t, 2000), flags)
	again, _ := built(t, b.Path(batch.OrderFile), order.Options{})
	wantSameCards(t, b, again)
	_, cans := extrasOf(b)
	if slices.Sort(cans); len(slices.Compact(cans)) != 2000 {
		t.Error("cards share a CAN")
	}
	flags.CAN = "1234567"
	result := must(Check(t.Context(), Options{Order: manyRows(t, 1), Settings: flags}, report.UI{}))
	if got := placesOf(result.Faults, order.BadSetting); !slices.Equal(got, []string{"--can0"}) {
		t.Errorf("got %v", result.Faults)
	}
}
