package main

import (
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/testenv"
)

func TestAnExportedImageIsServedWithItsFaults(t *testing.T) {
	t.Parallel()
	sets := [][]string{
		{"open-transaction", "unknown-schema-version", "unknown-card-version", "small-buffers", "prefixed-namespaces", "gvd-before-vd", "broken-gzip"},
		{"pin-last-try", "puk-spent", "nfd-hidden"}, {"locked", "no-gvd-copy", "pin-blocked"}, {"pin-transport"}, {"no-health-application"},
	}
	for _, fault := range sim.Faults {
		if !slices.Contains(slices.Concat(sets...), fault.Name) {
			t.Errorf("the fault %s is not tried", fault)
		}
	}
	dir := buildExample(t)
	for _, c := range []struct {
		kind, template string
		refused        []string
	}{
		{"cardimage", "", []string{"no-health-application", "pin-transport"}},
		{"card", "", []string{"no-health-application"}},
		{"card", "images/EGK_80276883110000168583_gema5.xml", []string{"no-health-application"}},
	} {
		t.Run(c.kind+" "+filepath.Base(c.template), func(t *testing.T) {
			export := func(status int, faults ...string) (image sim.Options, stderr string) {
				out := filepath.Join(t.TempDir(), "images")
				args := []string{"export", dir, "--as", c.kind, "--iccsn", exampleICCSN, "-o", out}
				if c.template != "" {
					args = append(args, "--template", testenv.Refdata(t, c.template))
				}
				for _, fault := range faults {
					args = append(args, "--fault", fault)
				}
				_, stderr = tkpers(t, status, args...)
				return sim.Options{Image: filepath.Join(out, exampleICCSN+".xml")}, stderr
			}
			sound, _ := export(exitOK)
			for _, faults := range sets {
				if slices.Contains(c.refused, faults[0]) {
					_, stderr := export(exitUsage, faults...)
					wantText(t, stderr, "cannot hold the fault "+faults[0])
					continue
				}
				image, _ := export(exitOK, faults...)
				got, want := faultyCard(t, image), faultyCard(t, sound, faults...)
				if !reflect.DeepEqual(got.Content(), want.Content()) {
					t.Errorf("%v: the image's files and folders differ from those of a card with these faults", faults)
				}
				if got, want := answersOf(t, got, passwordProbe...), answersOf(t, want, passwordProbe...); got != want {
					t.Errorf("%v: the image's passwords answer %s, want %s", faults, got, want)
				}
			}
		})
	}
}
