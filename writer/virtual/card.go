// Package virtual is a health card in software, with contacts or without. It
// follows gemSpec_COS and the object system of package layout, and refuses what
// a real card refuses. Where gemSpec_COS lets a card take or refuse a form of a
// command, it refuses unless published clients send that form, so that a host
// that works with it does not depend on one manufacturer.
//
// A [Card] answers, by the rules of the interface that it is on:
//
//   - SELECT, the commands on transparent files and on records, and ACTIVATE and
//     DEACTIVATE of DF.HCA and the folders in it;
//   - the commands on [layout.Passwords], with RESET RETRY COUNTER for the PUK;
//   - three ways to secure messaging: MUTUAL AUTHENTICATE with the AES keys, PACE
//     with the CAN, and GENERAL AUTHENTICATE with its CV key;
//   - PSO VERIFY CERTIFICATE, LIST PUBLIC KEY, EXTERNAL AUTHENTICATE and GET
//     SECURITY STATUS KEY for roles on brainpoolP256r1;
//   - PSO COMPUTE DIGITAL SIGNATURE and INTERNAL AUTHENTICATE with the AUT, AUTN
//     and CV keys, and PSO DECIPHER and TRANSCIPHER with the ENC and ENCV keys;
//   - MSE SET, GET CHALLENGE and GET RANDOM.
//
// It has one logical channel and no administration, such as LOAD APPLICATION or
// key generation. It does not sign with a QES key or with message recovery.
//
// An [HBA] is the health professional's card that proves a role to it, and a
// [Blank] is the chip before its personalisation.
package virtual

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"io"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// Card is a card in software, and an apdu.Transport. It is safe for concurrent use.
type Card struct {
	mu      sync.Mutex
	iccsn   iccsn.ICCSN
	buffers layout.Buffers
	random  io.Reader
	// contactless says that the card lies on a contactless reader.
	contactless bool

	// What outlasts a reset.
	content     layout.Card
	secrets     layout.Secrets
	privateKeys map[layout.Name]crypto.Signer // by certificate
	anchors     []layout.TrustAnchor          // beside that of secrets; not in the state file
	noHCA       bool
	plain       bool   // every access rule holds
	path        string // of the state file, if there is one
	unsaved     bool   // the state file lags behind

	// What a reset clears.
	folder   layout.Folder
	file     *layout.EF // nil while no file is selected
	security security
}

// New returns a card of content.Generation with every addressable file of [layout.Files].
//
// Only EF.GDO must be given. A file that is absent or unreadable gets its
// initial content, and one that the generation lacks is ignored. DF.QES is there
// only with a certificate. The buffer limits are those in the card's EF.ATR.
// The card holds the keys that secrets holds, has no PIN if secrets has none,
// and accepts no role without a trust anchor.
func New(content layout.Card, secrets layout.Secrets) (*Card, error) {
	number, err := content.ICCSN()
	if err != nil {
		return nil, report.Errorf("a virtual card needs an ICCSN: %w", err)
	}
	if content, err = complete(content); err != nil {
		return nil, err
	}
	buffers, err := layout.ParseATR(content.Files[layout.ATR].Data)
	if err != nil {
		return nil, err
	}
	if secrets, err = withPasswords(secrets); err != nil {
		return nil, err
	}
	if err := checkAnchor(secrets.TrustAnchor); err != nil {
		return nil, err
	}
	privateKeys, err := parsePrivateKeys(content.Generation, secrets.PrivateKeys)
	if err != nil {
		return nil, err
	}
	secrets.PrivateKeys = maps.Clone(secrets.PrivateKeys)
	secrets.PointInTime = secrets.PointInTime.UTC().Truncate(24 * time.Hour) // a card knows only days
	return &Card{
		iccsn: number, buffers: buffers, random: rand.Reader,
		content: content, secrets: secrets, privateKeys: privateKeys,
	}, nil
}

// RemoveHCA makes c a card without DF.HCA and the folders in it, and resets it.
// EF.DIR then lists the folders that are left.
func (c *Card) RemoveHCA() {
	c.Reset()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.noHCA, c.unsaved = true, true
	dir := c.content.Files[layout.DIR]
	dir.Records = slices.DeleteFunc(dir.Records, func(record []byte) bool {
		return slices.ContainsFunc(folders(c.content), func(f layout.Folder) bool {
			return f.InHCA() && bytes.Contains(record, f.AID())
		})
	})
	c.content.Files[layout.DIR] = dir
}

// RemoveAccessRules makes c a development card, which grants every access
// without channel, PIN or role. The files of a locked DF.HCA stay closed.
func (c *Card) RemoveAccessRules() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.plain, c.unsaved = true, true
}

// Reset selects the MF, ends the trusted channel and forgets what was verified
// and the imported CV keys, apart from those of roots (gemSpec_COS N021.636).
func (c *Card) Reset() {
	c.mu.Lock()
	defer c.mu.Unlock()
	keys := c.security.imported
	maps.DeleteFunc(keys, func(_ string, key publicKey) bool { return !key.isRoot() })
	c.folder, c.file, c.security = layout.MF, nil, security{imported: keys}
}

// ATR returns the cold answer to reset of gematik's card of the same
// generation. An older card gives that of G2. Without contacts, it is what
// PC/SC readers make up for an eGK.
func (c *Card) ATR() []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.contactless {
		return []byte{0x3B, 0x85, 0x80, 0x01, 0x30, 0x01, 0x01, 0x30, 0x30, 0x34}
	}
	return layout.AnswerToReset(c.content.Generation)
}

// SetContactless moves c to a contactless reader or back to one with contacts,
// and resets it. Without contacts nearly every access needs PACE, which only a
// G2.1 card with a CAN has. The interface is not part of the card's saved state.
func (c *Card) SetContactless(contactless bool) {
	c.Reset()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.contactless = contactless
}

// AddCAN gives SK.CAN to a card that has none, such as one from a state file
// that was saved without it. A card that has a CAN keeps its own.
func (c *Card) AddCAN(can string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.secrets.CAN == "" && can != "" {
		c.secrets.CAN, c.unsaved = can, true
	}
}

// Content returns a copy of the lock and of all files, whatever their access rules.
func (c *Card) Content() layout.Card {
	c.mu.Lock()
	defer c.mu.Unlock()
	content := c.content
	content.Hidden = slices.Clone(content.Hidden)
	content.Files = make(map[layout.Name]layout.File, len(c.content.Files))
	for _, ef := range layout.Files(content.Generation) {
		if c.hasFile(ef) {
			content.Files[ef.Name] = clone(c.content.Files[ef.Name])
		}
	}
	return content
}
