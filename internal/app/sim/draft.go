package sim

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/gzipdoc"
	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/layout/vsd"
)

// draft is a card that is yet to be made. Its methods are the faults. They
// replace files, and never change their bytes in place.
type draft struct {
	layout.Card
	secrets layout.Secrets
	noHCA   bool
}

// future is a version that neither a card nor a schema has.
var future = layout.VersionNumber{Major: 9}

// smallBuffers hold the longest messages of short length, and no more.
var smallBuffers = layout.Buffers{Command: 261, Response: 258, SecuredCommand: 261, SecuredResponse: 258}

func (d *draft) set(name layout.Name, data []byte) { d.Files[name] = layout.File{Data: data} }

func (d *draft) lock() error {
	d.Locked = true
	return nil
}

func (d *draft) removeHCA() error {
	d.noHCA = true
	return nil
}

func (d *draft) hideNFD() error {
	if !slices.Contains(layout.Folders(d.Generation), layout.DFNFD) {
		return report.Errorf("a card of generation %v has no %v", d.Generation, layout.DFNFD)
	}
	if !slices.Contains(d.Hidden, layout.DFNFD) {
		d.Hidden = append(slices.Clone(d.Hidden), layout.DFNFD)
	}
	return nil
}

func (d *draft) blockPIN() error {
	return d.changePIN(func(s *layout.PINState) { s.Failed = s.Tries() })
}

func (d *draft) leaveOneTry() error {
	return d.changePIN(func(s *layout.PINState) { s.Failed = s.Tries() - 1 })
}

func (d *draft) protectPIN() error {
	return d.changePIN(func(s *layout.PINState) { s.Transport = layout.TransportPIN })
}

var errNoPIN = report.Errorf("it has no PIN")

func (d *draft) changePIN(change func(*layout.PINState)) error {
	if d.secrets.PIN == "" {
		return errNoPIN
	}
	change(&d.secrets.Passwords.PIN)
	return nil
}

func (d *draft) spendPUK() error {
	if d.secrets.PIN == "" {
		return errNoPIN
	}
	d.secrets.Passwords.PUKUsed = layout.PUKUses
	return nil
}

func (d *draft) shrinkBuffers() error {
	d.set(layout.ATR, smallBuffers.Bytes())
	return nil
}

func (d *draft) raiseCardVersion() error {
	const tagVersion2, tagFillingRules, tagObjectSystem = 0xEF, 0xC0, 0xC1
	d.Files[layout.Version] = layout.File{Records: [][]byte{future.Bytes(), future.Bytes(), future.Bytes(), layout.VersionNumber{}.Bytes()}}
	d.set(layout.Version2, tlv.Encode(tagVersion2,
		tlv.Encode(tagFillingRules, []byte{2, 0, 0}), tlv.Encode(tagObjectSystem, []byte{byte(future.Major), 0, 0})))
	return nil
}

func (d *draft) openTransaction() error {
	return d.changeStatus(func(s *layout.Status) { s.Open = true })
}

func (d *draft) changeStatus(change func(*layout.Status)) error {
	data, err := d.Data(layout.StatusVD)
	if err != nil {
		return err
	}
	status, err := layout.ParseStatus(data)
	if err != nil {
		return report.Errorf("%s: %w", layout.StatusVD, err)
	}
	change(&status)
	d.set(layout.StatusVD, status.Bytes())
	return nil
}

var (
	namespaceVersion = regexp.MustCompile(`/vsd/v[\d.]+`)
	cdmVersion       = regexp.MustCompile(`CDM_VERSION\s*=\s*["'][\d.]*["']`)
	bareTag          = regexp.MustCompile(`(</?)(\w+[\s/>])`)
	defaultNamespace = regexp.MustCompile(`(\sxmlns)(\s*=)`)
)

func (d *draft) raiseSchemaVersion() error {
	return errors.Join(d.changeStatus(func(s *layout.Status) { s.Schema = future }), d.rewrite(func(xml []byte) []byte {
		xml = namespaceVersion.ReplaceAll(xml, fmt.Appendf(nil, "/vsd/v%d.%d", future.Major, future.Minor))
		return cdmVersion.ReplaceAll(xml, fmt.Appendf(nil, `CDM_VERSION="%v"`, future))
	}))
}

func (d *draft) prefixElements() error {
	return d.rewrite(func(xml []byte) []byte {
		if bytes.Contains(xml, []byte("xmlns:vsd")) {
			return xml
		}
		return defaultNamespace.ReplaceAll(bareTag.ReplaceAll(xml, []byte("${1}vsd:$2")), []byte("$1:vsd$2"))
	})
}

// rewrite changes the XML of the three documents.
func (d *draft) rewrite(change func(xml []byte) []byte) error {
	docs, err := vsd.Documents(d.Card)
	if err != nil {
		return err
	}
	for name, xml := range docs {
		docs[name] = change(xml)
	}
	d.set(layout.PD, pack(docs[layout.PD]))
	d.set(layout.GVD, pack(docs[layout.GVD]))
	d.set(layout.VD, newVD().add(vdOffsets, docs[layout.VD]).add(gvdOffsets, docs[layout.GVD]))
	return nil
}

func (d *draft) putGVDFirst() error {
	const gap = 4
	docs, err := vsd.Documents(d.Card)
	if err != nil {
		return err
	}
	file := append(newVD().add(gvdOffsets, docs[layout.GVD]), make([]byte, gap)...)
	d.set(layout.VD, file.add(vdOffsets, docs[layout.VD]))
	return nil
}

func (d *draft) dropGVDCopy() error {
	docs, err := vsd.Documents(d.Card)
	if err != nil {
		return err
	}
	d.set(layout.VD, newVD().add(vdOffsets, docs[layout.VD]))
	return nil
}

// breakGzip inverts a byte in the middle, so that length and header still look right.
func (d *draft) breakGzip() error {
	docs, err := vsd.Documents(d.Card)
	if docs[layout.PD] == nil {
		return err
	}
	file := pack(docs[layout.PD])
	file[len(file)/2] ^= 0xFF
	d.set(layout.PD, file)
	return nil
}

// pack compresses as hard as it can, since a fault may have made the document longer.
func pack(xml []byte) []byte { return gzipdoc.Pack(xml, 0) }

// vdFile is an EF.VD in any arrangement (gemLF_Impl_eGK 4.2.4).
type vdFile []byte

// Where each pair of offsets stands.
const vdOffsets, gvdOffsets = 0, 4

// newVD returns a file whose offsets point to nothing.
func newVD() vdFile { return slices.Repeat(vdFile{0xFF}, 8) }

// add appends a document, and stores the offsets of its first and last byte.
func (f vdFile) add(offsets int, xml []byte) vdFile {
	first := len(f)
	f = append(f, pack(xml)[gzipdoc.LengthSize:]...)
	binary.BigEndian.PutUint16(f[offsets:], uint16(first))
	binary.BigEndian.PutUint16(f[offsets+2:], uint16(len(f)-1))
	return f
}
