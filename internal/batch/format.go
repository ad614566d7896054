// Package batch reads and writes the folder that a build makes. It knows the
// folder's format and nothing of how cards are made.
package batch

import (
	"regexp"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/kvnr"
	"github.com/tkpers/tkpers/layout"
)

// The versions that this program writes. A batch of format 1 has neither an
// identity nor checksums. It stays so, and keeps getting backups of version 1.
const (
	Format       = 2
	backupFormat = 2
)

// The entries of a batch.
const (
	ManifestFile    = "batch.json"
	ChecksumsFile   = "checksums.json"
	CardsFile       = "cards.jsonl"
	OrderFile       = "cards.xlsx"
	KeysFile        = "keys.csv"
	JournalFile     = "journal.jsonl"
	FrontsFile      = "fronts.pdf"
	ReprintFile     = "reprint.pdf"
	CalibrationFile = "calibration.pdf"
	ArtworkDir      = "fronts-artwork"
	InputsDir       = "inputs"
	BackupDir       = "backup"
	PKIDir          = "pki"
)

var frontsName = regexp.MustCompile(`^fronts(-\d{4,})?\.pdf$`)

// IsFronts reports whether an entry is fronts.pdf, or one of its numbered parts in a large batch.
func IsFronts(name string) bool { return frontsName.MatchString(name) }

// Manifest is the content of batch.json.
type Manifest struct {
	Format int `json:"format"`
	// ID tells the batch from every other, even from one with the same cards. It is empty in format 1.
	ID       string   `json:"id,omitempty"`
	Settings Settings `json:"settings"`
	Count    int      `json:"count"`
	Print    Print    `json:"print,omitzero"`
	// MasterKeys tell the master keys of the batch from others. They are missing
	// if it was built with the published ones.
	MasterKeys keys.CheckValues `json:"master_key_check_values,omitempty"`
	// Sender and Recipient are the lines of the addresses on the papers. They may be missing.
	Sender    []string `json:"sender,omitempty"`
	Recipient []string `json:"recipient,omitempty"`
	// PKI is the folder of the PKI that issued the certificates, as [PathFrom] the batch
	// gives it. Read it with [Batch.PKIFolder].
	PKI string `json:"pki,omitempty"`
	// PKIStated says that the order's workbook named the PKI, so the delivery list stands for it too.
	PKIStated bool `json:"pki_stated,omitempty"`
}

// Settings are those with which a batch was built.
type Settings struct {
	IssuerID    iccsn.Issuer      `json:"issuer_id,omitempty"`
	IK          kvnr.IK           `json:"ik,omitempty"`
	IssuerName  string            `json:"issuer_name,omitempty"`
	KVNRPrefix  string            `json:"kvnr_prefix,omitempty"`
	FirstSerial uint64            `json:"first_serial"`
	Variant     kdf.Variant       `json:"variant"`
	Generation  layout.Generation `json:"generation"`
	Time        time.Time         `json:"time"`
	NoGVDCopy   bool              `json:"no_gvd_copy,omitempty"`
}
