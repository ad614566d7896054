package export

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/print"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/face"
)

// manufacturerFormat is the version of the format that manufacturerPage explains.
const manufacturerFormat = 1

//go:embed manufacturer.md
var manufacturerPage []byte

// description is the content of card.json.
type description struct {
	Format       int                    `json:"format"`
	ICCSN        iccsn.ICCSN            `json:"iccsn"`
	KVNR         kvnr.KVNR              `json:"kvnr"`
	Category     string                 `json:"category"`
	Generation   layout.Generation      `json:"generation"`
	Locked       bool                   `json:"hca_locked"`
	Variant      kdf.Variant            `json:"variant"`
	Keys         map[string]layout.Hex  `json:"keys"`
	PIN          string                 `json:"pin"`
	PUK          string                 `json:"puk"`
	CAN          string                 `json:"can"`
	Certificates *batch.CertificateRule `json:"certificates"`
	Files        []placement            `json:"files"`
	PrivateKeys  []keyPlacement         `json:"private_keys"`
	TrustAnchor  *trustAnchor           `json:"trust_anchor"`
}

// keyPlacement says where a private key goes: into the folder of its certificate.
type keyPlacement struct {
	Name        string      `json:"name"`
	File        string      `json:"file"`
	ID          layout.Hex  `json:"key_id"`
	Certificate layout.Name `json:"certificate"`
}

// trustAnchor is the content of PuK.RCA.CS.E256.
type trustAnchor struct {
	Name    layout.Hex `json:"key_id"`
	Point   layout.Hex `json:"point"`
	Flags   layout.Hex `json:"flags"`
	Expires string     `json:"expires"`
}

// placement says where on the card a file goes.
type placement struct {
	Name   layout.Name `json:"name"`
	Folder string      `json:"folder"`
	AID    layout.Hex  `json:"aid"`
	FID    string      `json:"fid"`
	SFI    layout.Hex  `json:"sfi"`
	Length int         `json:"length"`
}

// manufacturerFiles returns the folder from which a manufacturer personalises
// one card (gemSpec_TK_FD Card-G2-A_3541).
func manufacturerFiles(j *job, c *card) ([]file, error) {
	secrets, err := j.secrets(c)
	if err != nil {
		return nil, err
	}
	text, err := json.MarshalIndent(describe(j, c, secrets), "", "  ")
	if err != nil {
		return nil, err
	}
	var front bytes.Buffer
	printed, err := print.Page(&front, j.batch, j.design, &c.Record)
	if err != nil {
		return nil, err
	}
	c.warn(c.ICCSN.String(), printed.Shortened...)
	c.warn(string(c.Photo), printed.Coarse...)
	folder := c.ICCSN.String() + "/"
	files := []file{
		{folder + "card.json", append(text, '\n'), durable.Secret},
		{folder + "front.pdf", front.Bytes(), durable.Public},
	}
	if j.design.Back {
		var back bytes.Buffer
		if err := face.WriteBack(&back, c.ICCSN, j.design); err != nil {
			return nil, err
		}
		files = append(files, file{folder + "back.pdf", back.Bytes(), durable.Public})
	}
	if c.overview, err = overviewRow(j, c); err != nil {
		return nil, err
	}
	raw, err := rawFiles(j, c)
	return append(files, raw...), err
}

func describe(j *job, c *card, secrets layout.Secrets) *description {
	b := j.batch
	d := &description{
		Format: manufacturerFormat,
		ICCSN:  c.ICCSN, KVNR: c.KVNR, Category: c.Category,
		Generation: b.Settings.Generation, Locked: c.Locked,
		Variant: b.Settings.Variant, Keys: map[string]layout.Hex{},
		PIN: secrets.PIN, PUK: secrets.PUK, CAN: c.CAN,
		Certificates: c.Certificates, PrivateKeys: []keyPlacement{},
	}
	for _, name := range kdf.Names() {
		d.Keys[name.String()] = secrets.Keys.Get(name)
	}
	for _, name := range slices.Sorted(maps.Keys(c.Files)) {
		ef, _ := layout.Lookup(d.Generation, name)
		d.Files = append(d.Files, placement{
			Name: name, Folder: ef.Folder.String(), AID: ef.Folder.AID(),
			FID: fmt.Sprintf("%04X", ef.FID), SFI: layout.Hex{ef.SFI}, Length: len(c.Files[name]),
		})
	}
	for _, key := range j.certified(c) {
		d.PrivateKeys = append(d.PrivateKeys, keyPlacement{key.Name, keyFileName(key), layout.Hex{key.ID}, key.Certificate})
	}
	if a := secrets.TrustAnchor; a != nil {
		d.TrustAnchor = &trustAnchor{a.Name[:], a.Point, cvc.EncodeFlags(a.Flags), a.Expires.Format(time.DateOnly)}
	}
	return d
}
