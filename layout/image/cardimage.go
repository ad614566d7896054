package image

import (
	"cmp"
	"encoding/base64"
	"strconv"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/codec/xmldoc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// The names that a <cardImage> has for folders, generations and card types.
var (
	applications = map[string]layout.Folder{
		"ROOT": layout.MF, "HCA": layout.DFHCA, "NFD": layout.DFNFD, "DPE": layout.DFDPE, "ESIGN": layout.DFESIGN, "QES": layout.DFQES,
		"GDD": layout.DFGDD, "OSE": layout.DFOSE, "AMTS": layout.DFAMTS, "CIA_ESIGN": layout.DFCIAESIGN,
	}
	generations = map[string]layout.Generation{"G2": layout.G2, "G2_1": layout.G21}
	cardTypes   = map[string]string{"HPC": "HBA", "SMCB": "SMC-B"}
)

// readCardImage reads the format <cardImage>.
func (d *decoder) readCardImage(root *xmldoc.Node) error {
	ehc := root.Find("ehc")
	if ehc == nil {
		if cardType := root.Find("cardType").Value(); cardType != "" && cardType != "EHC" {
			return notEGK(cmp.Or(cardTypes[cardType], strconv.Quote(cardType)))
		}
		return report.Errorf("the image holds no card: <cardImage> lacks <ehc>")
	}
	all := ehc.Find("applications").All("application")
	for _, application := range all {
		if folder, ok := applications[application.Find("applicationId").Value()]; ok {
			d.readApplication(application, folder)
		}
	}
	d.readApplicationStates(all)
	if _, ok := d.Card.Files[layout.GDO]; !ok {
		d.readICCSN(ehc.Find("iccsn"))
	}
	d.Card.Generation = cmp.Or(generations[ehc.Find("cardGeneration").Value()], layout.DetectGeneration(d.Card.Files))
	d.KeyDerivation, d.CommonName = ehc.Find("keyDerivation").Value(), ehc.Find("commonName").Value()
	return nil
}

// readICCSN makes EF.GDO, of which this format has only the number.
func (d *decoder) readICCSN(n *xmldoc.Node) {
	if n == nil {
		return
	}
	number, err := iccsn.Parse(n.Value())
	if err != nil {
		d.Card.Files[layout.GDO] = layout.UnreadableFile(n.Errorf("iccsn %q: %w", n.Value(), err))
		return
	}
	d.Card.Files[layout.GDO] = layout.File{Data: layout.BuildGDO(number)}
}

func (d *decoder) readApplication(n *xmldoc.Node, folder layout.Folder) {
	if folder == layout.DFHCA {
		d.Card.Locked = isDeactivated(n)
	}
	containers := n.Find("containers")
	for _, pin := range containers.All("pin") {
		if folder == layout.MF && isPINCH(pin) {
			d.Secrets.PIN, d.Secrets.PUK = pin.Find("PIN").Value(), pin.Find("PUK").Value()
		}
	}
	for _, key := range containers.All("key") {
		d.readKeyElement(key, folder)
	}
	for _, file := range append(containers.All("file"), containers.All("record")...) {
		read := func(ef layout.EF) (layout.File, error) { return readData(file, ef) }
		d.addFile(file, folder, file.Attr("fileId"), read)
	}
}

func isDeactivated(application *xmldoc.Node) bool {
	flag := application.Find("deactivated").Value()
	return flag == "true" || flag == "1"
}

func isPINCH(pin *xmldoc.Node) bool { return pin.Attr("pinRef") == strconv.Itoa(int(layout.PINCH)) }

// readData reads a transparent file's one <data>, or one for each record.
func readData(n *xmldoc.Node, ef layout.EF) (layout.File, error) {
	var parts [][]byte
	for _, data := range n.All("data") {
		part, err := decodeBase64(data.Text)
		if err != nil {
			return layout.File{}, err
		}
		parts = append(parts, part)
	}
	switch {
	case ef.Structure != layout.Transparent:
		return layout.File{Records: parts}, nil
	case len(parts) > 1:
		return layout.File{}, report.Errorf("a transparent file has one <data>, not %d", len(parts))
	case len(parts) == 0:
		return layout.File{}, nil
	}
	return layout.File{Data: parts[0]}, nil
}

func decodeBase64(text string) ([]byte, error) {
	data, err := base64.StdEncoding.DecodeString(withoutSpace(text))
	if err != nil {
		return nil, report.Errorf("the data are not Base64: %w", err)
	}
	return data, nil
}
