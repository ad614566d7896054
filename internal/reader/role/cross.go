package role

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/internal/codec/textfile"
	"github.com/tkpers/tkpers/internal/codec/tsl"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer"
)

// crossRole is a role with the certificates from which a session chooses a path to its root.
type crossRole struct {
	writer.Role
	roots cvc.Roots
}

func (r crossRole) Roots() cvc.Roots { return r.roots }

// maxCertificateFile is far more than a CV certificate takes. No larger file of a folder is read.
const maxCertificateFile = 4096

// An encoded certificate is not yet parsed. Its origin is a file, or an entry of a list.
type encoded struct {
	origin string
	data   []byte
}

// readRoots returns the root and cross certificates of a folder, a trust list or
// a single file, and none for an empty path. It warns of those that it cannot read.
func readRoots(path string, ui report.UI) (cvc.Roots, error) {
	if path == "" {
		return nil, nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	read := readFile
	if info.IsDir() {
		read = readFolder
	}
	found, err := read(path)
	if err != nil {
		return nil, err
	}
	var roots cvc.Roots
	for _, e := range found {
		if c, err := cvc.Parse(e.data); err != nil {
			ui.Warn(report.Msg("%s is left out: %w", e.origin, err))
		} else if c.IsRoot() {
			roots = append(roots, c)
		}
	}
	if len(roots) == 0 {
		return nil, report.Msg("%s has no root or cross certificate", path).Advise("name a trust list, or a folder with a binary CV certificate in each file")
	}
	return roots, nil
}

// readFolder takes the files that start like a CV certificate, or are named like one.
func readFolder(dir string) (found []encoded, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > maxCertificateFile {
			continue
		}
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if isCertificate(data) || strings.EqualFold(filepath.Ext(path), ".cvc") {
			found = append(found, encoded{path, data})
		}
	}
	return found, nil
}

// readFile reads a trust list or one certificate. A list's own signature does not
// matter, since a card takes only what its root has signed.
func readFile(path string) (found []encoded, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if isCertificate(data) {
		return []encoded{{path, data}}, nil
	}
	list, err := tsl.Parse(data)
	if err != nil {
		return nil, report.Errorf("%s: %w", path, textfile.Explain(data, err))
	}
	for _, service := range list.Trusted(tsl.CVC) {
		found = append(found, encoded{service.Name, service.Certificate})
	}
	return found, nil
}

func isCertificate(data []byte) bool { return bytes.HasPrefix(data, []byte{0x7F, 0x21}) }
