package batch

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"math/big"
	"path/filepath"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/layout"
)

// Roots are the content of [CAFile] and [CVRootFile]. They tell a PKI from every
// other, wherever its folder is. The zero value stands for no PKI.
type Roots struct{ X509, CV []byte }

func (b *Batch) isCertified() bool { return b.Has(PKIDir) && b.Has(ManifestFile) }

// openCertified returns the batch in dir if it has private keys, and otherwise nil.
func openCertified(dir string) (*Batch, error) {
	if !(&Batch{Dir: dir}).isCertified() {
		return nil, nil
	}
	return Peek(dir)
}

// CheckRebuild refuses at once a batch with private keys that [CreateCertified]
// would refuse. It accepts any other folder.
func CheckRebuild(dir string, roots Roots) error {
	b := &Batch{Dir: dir}
	if !b.isCertified() {
		return nil
	}
	return cmp.Or(b.checkReplaceable(), checkSamePKI(dir, roots))
}

// checkSamePKI refuses a batch with private keys whose certificates the PKI with
// these roots cannot take over or revoke.
func checkSamePKI(dir string, roots Roots) error {
	b, err := openCertified(dir)
	switch {
	case err != nil:
		return NotWhole(err)
	case b == nil:
		return nil
	case b.Format == 1:
		return report.Msg("%s has private keys, and a batch of format 1 does not tell whether they were exported", dir).Advise("choose another folder")
	case roots.CV == nil:
		return report.Msg("%s has private keys, which a build without their PKI would lose", dir).Advise(nameItsPKI, option.PKI)
	}
	same, err := b.hasRoots(roots)
	if err == nil && !same {
		return report.Msg("%s has certificates from another PKI", dir).Advise(nameItsPKI, option.PKI)
	}
	return NotWhole(err)
}

const nameItsPKI = "name the folder of the batch's PKI with %s, or choose another folder for the batch"

// NotWhole turns an error in reading a batch with private keys, which may be nil,
// into the reason why a build does not replace it.
func NotWhole(err error) error {
	if err == nil {
		return nil
	}
	return report.Msg("a batch with private keys must be whole to be built again: %w", err).Advise("or choose another folder")
}

func (b *Batch) hasRoots(roots Roots) (bool, error) {
	x509, err := b.ReadFile(CAFile)
	if err != nil {
		return false, err
	}
	cv, err := b.ReadFile(CVRootFile)
	return bytes.Equal(x509, roots.X509) && bytes.Equal(cv, roots.CV), err
}

// Predecessor returns the batch that w replaces if that has private keys, and
// otherwise nil. It is of the same PKI, and stays in its place until [Writer.Commit].
func (w *Writer) Predecessor() *Batch { return w.predecessor }

// PrivateKeysOf returns a key for each certificate of a card, as [layout.Secrets] has them.
func (b *Batch) PrivateKeysOf(r *Record) (map[layout.Name][]byte, error) {
	keys, err := b.privateKeys(r.ICCSN)
	if err != nil {
		return nil, err
	}
	for _, key := range layout.PrivateKeys(b.Settings.Generation) {
		if r.Files[key.Certificate] != nil && keys[key.Certificate] == nil {
			return nil, report.Msg("the batch %s lacks its %s", b.Dir, PrivateKeyFile(r.ICCSN, key)).Advise(takeGoodCopy)
		}
	}
	return keys, nil
}

// dropped lists certificates of replaced batches that are still to be revoked.
// The list is written into the stage, so it comes into force with its batch, and
// never without it.
type dropped struct {
	Format  int          `json:"format"`
	Serials []layout.Hex `json:"serials"`
}

// droppedFile has the batch's identity in its name, so that it can be removed
// without the lock: the list of a successor has another name.
func (b *Batch) droppedFile() string { return b.Path(PKIDir + "/to-revoke-" + b.ID + ".json") }

// NoteDropped adds to a sealed batch the serial numbers of the certificates that
// must be revoked once it is in its place.
func (b *Batch) NoteDropped(serials []*big.Int) error {
	if len(serials) == 0 {
		return nil
	}
	list := dropped{Format: Format}
	for _, n := range serials {
		list.Serials = append(list.Serials, n.Bytes())
	}
	return writeDocument(b.droppedFile(), list.Format, list, durable.Public)
}

// Dropped returns what [Batch.NoteDropped] has noted, unless it was revoked since.
func (b *Batch) Dropped() (serials []*big.Int, err error) {
	var list dropped
	if err := readDocument(b.droppedFile(), Format, &list); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, n := range list.Serials {
		serials = append(serials, new(big.Int).SetBytes(n))
	}
	return serials, nil
}

// RevokeDropped gives the dropped certificates of the batch in dir to revoke, and
// then forgets them. It does nothing unless dir has a batch of the PKI with these roots.
func RevokeDropped(dir string, roots Roots, revoke func([]*big.Int) error) error {
	b, err := openCertified(dir)
	if err != nil || b == nil {
		return NotWhole(err)
	}
	serials, err := b.Dropped()
	if len(serials) == 0 {
		return err
	}
	if same, err := b.hasRoots(roots); err != nil || !same {
		return err
	}
	// A power cut must not bring back a batch whose certificates are revoked.
	place, err := placeOf(dir)
	if err != nil {
		return err
	}
	if err := durable.SyncDir(filepath.Dir(place)); err != nil {
		return err
	}
	if err := revoke(serials); err != nil {
		return err
	}
	if err := durable.Remove(b.droppedFile()); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
