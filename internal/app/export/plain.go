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
func rawFiles(j *job, c *card) ([]file, error) {
	keys, err := j.keyFiles(c)
	return append(inFolder(c, c.Files, ""), keys...), err
}

// documentFiles returns a folder with a card's XML documents, unpacked but
// otherwise as stored, and with its certificates and private keys.
func documentFiles(j *job, c *card) ([]file, error) {
	documents, err := vsd.Documents(c.content)
	for _, kind := range []nfdm.Kind{nfdm.NFD, nfdm.DPE} {
		switch xml, fault := nfdm.Parse(kind, c.content); {
		case fault == nil:
			documents[kind.File()] = xml
		case !errors.Is(fault, layout.ErrAbsent) && !errors.Is(fault, nfdm.ErrEmpty):
			err = errors.Join(err, fault)
		}
	}
	if err != nil {
		return nil, report.Errorf("card %v in %s: %w", c.ICCSN, j.batch.Path(batch.CardsFile), err)
	}
	certificates := map[layout.Name][]byte{}
	if ca, ok := c.Files[layout.CVCA]; ok {
		certificates[layout.CVCA] = ca
	}
	for _, key := range j.certified(c) {
		certificates[key.Certificate] = c.Files[key.Certificate]
	}
	keys, err := j.keyFiles(c)
	return slices.Concat(inFolder(c, documents, ".xml"), inFolder(c, certificates, ""), keys), err
}

func inFolder[Bytes ~[]byte](c *card, contents map[layout.Name]Bytes, extension string) (files []file) {
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		files = append(files, file{c.ICCSN.String() + "/" + string(name) + extension, contents[name], durable.Public})
	}
	return files
}
