package export_test

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/tkpers/tkpers/internal/app/export"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/layout"
)

// A keyring is a temporary home of gpg.
type keyring struct {
	t    *testing.T
	home string
}

func newKeyring(t *testing.T) keyring {
	t.Helper()
	gpgconf := testenv.Program(t, "gpgconf")
	home := must(os.MkdirTemp("", "gpg")) // The path of the agent's socket must be short.
	t.Cleanup(func() {
		if err := exec.Command(gpgconf, "--homedir", home, "--kill", "gpg-agent").Run(); err != nil {
			t.Error(err)
		}
		_ = os.RemoveAll(home)
	})
	return keyring{t, home}
}

func (k keyring) gpg(stdin []byte, args ...string) []byte {
	k.t.Helper()
	common := []string{"--homedir", k.home, "--batch", "--no-tty", "--disable-dirmngr", "--pinentry-mode", "loopback", "--passphrase", ""}
	return testenv.Run(k.t, stdin, "gpg", append(common, args...)...)
}

// in2020 runs gpg on the day on which all keys are made.
func (k keyring) in2020(args ...string) []byte {
	k.t.Helper()
	return k.gpg(nil, append([]string{"--faked-system-time", "20200101T120000!"}, args...)...)
}

// generate makes a key, and returns its fingerprint. The subkey may be empty.
func (k keyring) generate(name, primary, usage, expires string, subkey ...string) string {
	k.t.Helper()
	status := k.in2020("--status-fd", "1", "--quick-generate-key", name, primary, usage, expires)
	fingerprint := string(regexp.MustCompile(`KEY_CREATED \w (\w+)`).FindSubmatch(status)[1])
	if len(subkey) > 0 {
		k.in2020(append([]string{"--quick-add-key", fingerprint}, subkey...)...)
	}
	return fingerprint
}

func (k keyring) public(fingerprints ...string) []byte {
	return k.gpg(nil, append([]string{"--armor", "--export"}, fingerprints...)...)
}

func encrypting(t *testing.T, o export.Options, key []byte) export.Options {
	t.Helper()
	o.EncryptTo = filepath.Join(t.TempDir(), "key.asc")
	if err := os.WriteFile(o.EncryptTo, key, 0o600); err != nil {
		t.Fatal(err)
	}
	return o
}

func isSealed(o export.Options) bool {
	_, err := os.Stat(filepath.Join(o.Batch, "handed-over.txt"))
	return err == nil
}

func TestGPGOpensTheEncryptedPackage(t *testing.T) {
	const name = "Kartenwerk Müller <karten@example.org>"
	_, want := exported(t)
	k := newKeyring(t)
	rsa := k.generate(name, "rsa2048", "sign,encr", "never")
	curve := k.generate("Curve", "ed25519", "sign", "never", "cv25519", "encr", "never")
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	for form, c := range map[string]struct {
		key                 []byte
		userID, fingerprint string
	}{
		"RSA":             {k.public(rsa), name, rsa},
		"Curve25519":      {k.public(curve), "Curve", curve},
		"binary":          {k.gpg(nil, "--export", curve), "Curve", curve},
		"from PowerShell": {must(utf16.Bytes(bytes.ReplaceAll(k.public(curve), []byte("\n"), []byte("\r\n")))), "Curve", curve},
	} {
		o := encrypting(t, options(t, set()...), c.key)
		result := must(export.Run(t.Context(), o, report.UI{}))
		if got, want := result.Recipient.Tell().String(), `"`+c.userID+`", fingerprint `+c.fingerprint; got != want {
			t.Errorf("%s: got %s, want %s", form, got, want)
		}
		if left := must(os.ReadDir(filepath.Dir(o.Dir))); len(left) != 1 || !isSealed(o) {
			t.Errorf("%s: got the files %v and sealed %v, want one file and a sealed batch", form, left, isSealed(o))
		}
		plain := k.gpg(nil, "--decrypt", o.Dir)
		zipped := must(zip.NewReader(bytes.NewReader(plain), int64(len(plain))))
		got := map[string]string{}
		for _, f := range zipped.File {
			got[f.Name] = string(must(fs.ReadFile(zipped, f.Name)))
		}
		if !maps.Equal(got, want) {
			t.Errorf("%s: the zip file differs from the folder: it has %q", form, slices.Sorted(maps.Keys(got)))
		}
		if _, err := export.Run(t.Context(), o, report.UI{}); err == nil || !strings.Contains(err.Error(), "replaces nothing") {
			t.Errorf("%s: got %v for an existing file", form, err)
		}
	}
}

func TestRefusedEncryptionLeavesADraft(t *testing.T) {
	k := newKeyring(t)
	withSubkey := func(name, expires, subkeyExpires string) string {
		return k.generate(name, "ed25519", "sign", expires, "cv25519", "encr", subkeyExpires)
	}
	good, revoked, halfRevoked := withSubkey("Good", "never", "never"), withSubkey("A", "never", "never"), withSubkey("B", "never", "never")
	revocation := must(os.ReadFile(filepath.Join(k.home, "openpgp-revocs.d", revoked+".rev")))
	k.gpg(bytes.ReplaceAll(revocation, []byte(":-----"), []byte("-----")), "--import")
	k.gpg([]byte("key 1\nrevkey\ny\n0\n\ny\nsave\n"), "--command-fd", "0", "--edit-key", halfRevoked)
	damaged := card("Eva", 2)
	damaged.Files[layout.PD] = damaged.Files[layout.PD][:20]
	for _, c := range []struct {
		want string
		key  []byte
	}{
		{") expired on 2020-01-02", k.public(withSubkey("C", "1d", "never"))},
		{"encryption that expired on 2020-01-03", k.public(withSubkey("D", "never", "2d"))},
		{revoked + ") is revoked", k.public(revoked)},
		{"encryption that is revoked", k.public(halfRevoked)},
		{"cannot encrypt", k.public(k.generate("E", "ed25519", "sign", "never"))},
		{"too weak", k.public(k.generate("F", "rsa1024", "sign,encr", "never"))},
		{"is a private key", k.gpg(nil, "--armor", "--export-secret-keys", good)},
		{"more than one key", k.public(good, revoked)},
		{"more than one key", append(k.public(good), k.public(revoked)...)},
		{"not a usable OpenPGP public key", k.public(good)[:200]},
		{"not an OpenPGP public key", []byte("-----BEGIN CERTIFICATE-----\n")},
		{"not an OpenPGP public key", nil},
		{"EF.PD", k.public(good)}, // The key is good, and the second card is not.
	} {
		o := encrypting(t, options(t, card("Eva", 1), damaged), c.key)
		_, err := export.Run(t.Context(), o, report.UI{})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if left := must(os.ReadDir(filepath.Dir(o.Dir))); len(left) > 0 || isSealed(o) {
			t.Errorf("%s: got the files %v and sealed %v, want neither", c.want, left, isSealed(o))
		}
	}
}
