package sheet

import (
	"bytes"
	"errors"
	"io"

	"github.com/tkpers/tkpers/internal/report"
)

// document checks the root element and has content read it to its end tag. It
// then reads on, because an archive compares its checksum only at the very end.
func (s *scanner) document(root string, content func() error) error {
	for found := false; ; {
		t, err := s.next()
		switch {
		case errors.Is(err, io.EOF) && found:
			return nil
		case errors.Is(err, io.EOF):
			return report.Errorf("there is no element <%s>", root)
		case err != nil:
			return err
		case t == charData && len(bytes.Trim(s.text, "\uFEFF \t\n")) > 0:
			return syntaxError("text outside <%s>", root)
		case t == startTag && (found || !s.is(root)):
			return s.unexpected()
		case t == startTag:
			if err := content(); err != nil {
				return err
			}
			found = true
		}
	}
}

// is reports whether the last start tag has a name, after any prefix.
func (s *scanner) is(name string) bool { return string(s.name) == name }

func (s *scanner) unexpected() error { return report.Errorf("unexpected element <%.40s>", s.name) }

// attribute returns a value of the last start tag, or nil. It is valid until the
// scanner reads on.
func (s *scanner) attribute(name string) []byte {
	for _, a := range s.attributes {
		if string(a.name) == name {
			return a.value
		}
	}
	return nil
}

// flag returns an attribute of the type xsd:boolean. One that is missing is false.
func (s *scanner) flag(name string) (bool, error) {
	switch value := bytes.TrimSpace(s.attribute(name)); string(bytes.ToLower(value)) {
	case "", "0", "false":
		return false, nil
	case "1", "true":
		return true, nil
	default:
		return false, report.Errorf("%s is %.20q, neither true nor false", name, value)
	}
}

// children calls visit at the start tag of each child of the open element, up to
// its end tag. It skips what visit leaves unread of a child.
func (s *scanner) children(visit func() error) error {
	for depth := len(s.starts); len(s.starts) >= depth; {
		t, err := s.next()
		if err == nil && t == startTag && len(s.starts) == depth+1 {
			err = visit()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// each calls visit for each child with this name.
func (s *scanner) each(name string, visit func() error) error {
	return s.children(func() error {
		if !s.is(name) {
			return nil
		}
		return visit()
	})
}

// appendText appends the text of the open element, up to its end tag.
func (s *scanner) appendText(dst []byte) ([]byte, error) {
	for {
		t, err := s.next()
		switch {
		case err != nil || t == endTag:
			return dst, err
		case t == startTag:
			return nil, s.unexpected()
		case t == charData:
			dst = append(dst, s.text...)
			if len(dst) > maxToken {
				return nil, errLongToken
			}
		}
	}
}
