package export

import (
	"errors"
	"maps"
	"slices"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/nfdm"
	"github.com/tkpers/tkpers/layout/vsd"
)

// rawFiles returns a folder with the bytes of each of a card's files, and its private keys.
func rawFiles(j *job, r *batch.Record) ([]file, []string, error) {
	keys, err := j.keyFiles(r)
	return append(inFolder(r, r.Files, ""), keys...), nil, err
}

// documentFiles returns a folder with a card's XML documents, unpacked but
// otherwise as stored, and with its certificates and private keys.
func documentFiles(j *job, r *batch.Record) ([]file, []string, error) {
	card := j.card(r)
	documents, err := vsd.Documents(card)
	for _, kind := range []nfdm.Kind{nfdm.NFD, nfdm.DPE} {
		switch xml, fault := nfdm.Parse(kind, card); {
		case fault == nil:
			documents[kind.File()] = xml
		case !errors.Is(fault, layout.ErrAbsent) && !errors.Is(fault, nfdm.ErrEmpty):
			err = errors.Join(err, fault)
		}
	}
	if err != nil {
		return nil, nil, report.Errorf("card %v in %s: %w", r.ICCSN, j.batch.Path(batch.CardsFile), err)
	}
	certificates := map[layout.Name][]byte{}
	if ca, ok := r.Files[layout.CVCA]; ok {
		certificates[layout.CVCA] = ca
	}
	for _, key := range j.certified(r) {
		certificates[key.Certificate] = r.Files[key.Certificate]
	}
	keys, err := j.keyFiles(r)
	return slices.Concat(inFolder(r, documents, ".xml"), inFolder(r, certificates, ""), keys), nil, err
}

func inFolder[Bytes ~[]byte](r *batch.Record, contents map[layout.Name]Bytes, extension string) (files []file) {
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		files = append(files, file{r.ICCSN.String() + "/" + string(name) + extension, contents[name], durable.Public})
	}
	return files
}
