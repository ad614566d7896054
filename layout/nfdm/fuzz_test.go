package nfdm_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
)

// FuzzDocument takes the bytes as a file and as a document. A document that
// can be stored must say the same about itself when it is read back.
func FuzzDocument(f *testing.F) {
	kinds, person := []nfdm.Kind{nfdm.NFD, nfdm.DPE}, erika()
	for _, k := range kinds {
		xml, autoErr := nfdm.Auto(k, &person, written)
		files, buildErr := nfdm.Build(k, xml, written)
		if err := errors.Join(autoErr, buildErr); err != nil {
			f.Fatal(err)
		}
		f.Add(xml)
		f.Add(files[k.File()].Data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, k := range kinds {
			_, err := nfdm.Parse(k, layout.Card{Files: map[layout.Name]layout.File{k.File(): {Data: data}}})
			if err != nil && !errors.Is(err, nfdm.ErrEmpty) && !strings.HasPrefix(err.Error(), string(k.File())+": offset ") {
				t.Errorf("no file or no offset: %v", err)
			}
			files, err := nfdm.Build(k, data, written)
			if err != nil {
				continue
			}
			want, inspectErr := nfdm.Inspect(k, data)
			stored, parseErr := nfdm.Parse(k, layout.Card{Files: files})
			got, err := nfdm.Inspect(k, stored)
			if err = errors.Join(inspectErr, parseErr, err); err != nil || got != want {
				t.Errorf("%+v became %+v, %v", want, got, err)
			}
		}
	})
}
