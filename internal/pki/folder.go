package pki

import (
	"context"
	"crypto"
	"crypto/ecdsa"
	"database/sql"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tkpers/tkpers/internal/codec/cert"
	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
)

// Format is the version of the folder's format that this program writes.
const Format = 1

// ManifestFile marks a folder as a PKI.
const ManifestFile = "pki.json"

const (
	bundleFile = "ca.pem"

	x509Extension = ".pem"
	cvExtension   = ".cvc"
	keyExtension  = ".key"
)

// The advice that a front end may put into its own words.
const (
	MakeFirst     = "make a test PKI in %s first"
	NameOwnFolder = "name the PKI's own folder, not a batch's pki/"
)

// ErrNone means that a folder is missing or empty.
var ErrNone = report.Errorf("has no PKI")

type manifest struct {
	Format int `json:"format"`
	// Secret goes into the pseudonyms of AUTN and ENCV.
	Secret string `json:"pseudonym_secret"`
}

func (p *PKI) path(name string) string { return filepath.Join(p.Dir, name) }

// Open reads a PKI. The error for a folder that is missing or empty wraps [ErrNone].
func Open(dir string) (*PKI, error) {
	entries, err := durable.ReadDir(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist), err == nil && len(entries) == 0:
		return nil, report.Msg("%s %w", dir, ErrNone).Advise(MakeFirst, dir)
	case err != nil:
		return nil, report.Errorf("a PKI is a folder: %w", err)
	}
	p := outline(dir)
	if err := p.readManifest(); err != nil {
		return nil, err
	}
	for _, c := range p.Credentials() {
		if err := c.read(dir); err != nil {
			return nil, p.damaged(c.Name, err)
		}
	}
	for _, c := range p.CVCredentials() {
		if err := c.read(dir); err != nil {
			return nil, p.damaged(c.File, err)
		}
	}
	if _, err := os.Stat(p.path(ledgerFile)); err != nil {
		return nil, p.damaged(ledgerFile, err)
	}
	p.saved = true
	return p, nil
}

func (p *PKI) damaged(name string, err error) error {
	if errors.Is(err, fs.ErrPermission) {
		return report.Errorf("only its owner can use the PKI %s: %w", p.Dir, err)
	}
	return report.Msg("the PKI %s is damaged at %s (%w)", p.Dir, name, err).Advise("restore it from a copy")
}

func (p *PKI) readManifest() error {
	data, err := os.ReadFile(p.path(ManifestFile))
	if errors.Is(err, fs.ErrNotExist) {
		return report.Msg("%s is neither empty nor a PKI, since it has no %s", p.Dir, ManifestFile).Advise(NameOwnFolder)
	} else if err == nil {
		err = report.OfJSON(json.Unmarshal(data, &p.manifest))
	}
	switch {
	case p.manifest.Format > Format:
		return report.CheckFormat(p.path(ManifestFile), p.manifest.Format, Format)
	case err != nil:
		return p.damaged(ManifestFile, err)
	case p.manifest.Format < 1 || p.manifest.Secret == "":
		return p.damaged(ManifestFile, report.Errorf("it lacks the format or the secret"))
	}
	return nil
}

var errOtherKey = report.Errorf("the key is not that of the certificate")

// load parses a file, and names it in any error.
func load[T any](path string, parse func([]byte) (T, error)) (value T, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return value, err
	}
	if value, err = parse(data); err != nil {
		err = report.Errorf("%s: %w", path, err)
	}
	return value, err
}

func (c *Credential) read(dir string) error {
	path, err := load(filepath.Join(dir, c.Name+x509Extension), cert.Load)
	if err != nil {
		return err
	}
	c.Certificate, c.Chain = path[0], path[1:]
	c.Key, err = load(filepath.Join(dir, c.Name+keyExtension), cert.LoadKey)
	if err == nil && !c.Matches(c.Key) {
		return errOtherKey
	}
	return err
}

func (c *CVCredential) read(dir string) (err error) {
	if c.Certificate, err = load(filepath.Join(dir, c.File+cvExtension), cvc.Parse); err != nil {
		return err
	}
	key, err := load(filepath.Join(dir, c.File+keyExtension), cert.LoadKey)
	if err != nil {
		return err
	}
	c.PrivateKey, _ = key.(*ecdsa.PrivateKey)
	if c.PrivateKey == nil || !slices.Equal(cvc.Point(&c.PrivateKey.PublicKey), cvc.Point(c.Public)) {
		return errOtherKey
	}
	return nil
}

// Saved reports whether the PKI is in its folder. One from [New] is not until [PKI.Save].
func (p *PKI) Saved() bool { return p.saved }

// Save puts a new PKI into its folder, whole or not at all. If a PKI is there,
// even one that another process has just made, the error wraps [fs.ErrExist].
func (p *PKI) Save(ctx context.Context) error {
	if err := checkVacant(p.Dir); err != nil {
		return err
	}
	stage, err := durable.NewStage(p.Dir)
	if err != nil {
		return err
	}
	defer stage.Discard()
	if err := errors.Join(p.writeFiles(stage), p.startLedger(ctx, stage)); err != nil {
		return err
	}
	// Of two processes that both replace an empty folder, one can find it gone.
	err = stage.Commit()
	if errors.Is(err, fs.ErrNotExist) {
		err = stage.Commit()
	}
	if err != nil {
		if taken := checkVacant(p.Dir); taken != nil {
			return taken
		}
	}
	p.saved = err == nil
	return err
}

func checkVacant(dir string) error {
	_, err := Open(dir)
	switch {
	case err == nil:
		return report.Msg("%s: %w, and a PKI is never replaced", filepath.Join(dir, ManifestFile), fs.ErrExist).Advise("choose another folder")
	case errors.Is(err, ErrNone):
		return nil
	}
	return err
}

// writeMember stores a certificate, and its key beside it.
func writeMember(stage *durable.Stage, name, extension string, certificate []byte, key crypto.Signer) error {
	text, err := cert.KeyPEM(key)
	if err != nil {
		return err
	}
	return errors.Join(stage.WriteFile(name+extension, certificate, durable.Public), stage.WriteFile(name+keyExtension, text, durable.Secret))
}

// pathPEM returns the content of the credential's file.
func (c *Credential) pathPEM() (text []byte) {
	for _, link := range c.path() {
		text = append(text, link.PEM()...)
	}
	return text
}

func (c *Credential) entry() Entry {
	return Entry{Serial: serialText(c.Serial), Name: c.Name, DER: c.Raw}
}

func (p *PKI) writeFiles(stage *durable.Stage) error {
	manifest, err := json.MarshalIndent(p.manifest, "", "  ")
	for _, c := range p.Credentials() {
		err = errors.Join(err, writeMember(stage, c.Name, x509Extension, c.pathPEM(), c.Key))
	}
	for _, c := range p.CVCredentials() {
		err = errors.Join(err, writeMember(stage, c.File, cvExtension, c.Raw, c.PrivateKey))
	}
	return errors.Join(err, stage.WriteFile(bundleFile, p.Bundle(), durable.Public),
		stage.WriteFile(ManifestFile, append(manifest, '\n'), durable.Secret))
}

// startLedger records the members that the CAs have issued.
func (p *PKI) startLedger(ctx context.Context, stage *durable.Stage) error {
	entries := []Entry{p.Physician.Signing.entry()}
	for _, ca := range p.CAs {
		entries = append(entries, ca.Signer.entry())
	}
	if err := stage.WriteFile(ledgerFile, nil, durable.Public); err != nil {
		return err
	}
	return (&PKI{Dir: stage.Dir}).inLedger(ctx, func(tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, ledgerSchema); err != nil {
			return err
		}
		return insert(ctx, tx, entries)
	})
}
