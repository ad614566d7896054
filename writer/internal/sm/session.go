package sm

import (
	"crypto/aes"
	"encoding/binary"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/internal/report"
)

// The data objects of secure messaging (gemSpec_COS 13.2, 13.3).
const (
	tagClear      = 0x81
	tagCryptogram = 0x87
	tagMAC        = 0x8E
	tagLe         = 0x97
	tagStatus     = 0x99

	paddingISO = 0x01 // the first byte of a cryptogram object
)

// Session is one side's state of secure messaging. Each command and each
// response advances it, so both sides must see every message. After an error
// it is of no further use.
type Session struct {
	keys    Keys
	counter uint64
}

// NewSession derives session keys of 16 or 32 bytes from the secret that an
// authentication has agreed on (gemSpec_COS N031.500).
func NewSession(secret []byte, keySize int) (*Session, error) {
	keys, err := NewKeys(KDF(secret, ForEnciphering, keySize), KDF(secret, ForMAC, keySize))
	if err != nil {
		return nil, err
	}
	return &Session{keys: keys}, nil
}

// message is what a secured command or response carries under its MAC.
type message struct {
	data       []byte
	enciphered bool
	// trailer is a command's Le field, which may be absent, or a response's status.
	trailer []byte
}

// next advances the send sequence counter and returns it with the IV that it gives.
func (s *Session) next() (counter, iv []byte) {
	s.counter++
	counter = binary.BigEndian.AppendUint64(make([]byte, aes.BlockSize-8), s.counter)
	iv = make([]byte, aes.BlockSize)
	s.keys.enc.Encrypt(iv, counter)
	return counter, iv
}

// protect codes m as data objects. A response has no header.
func (s *Session) protect(header []byte, m message, trailerTag uint32) []byte {
	counter, iv := s.next()
	var objects []byte
	switch {
	case len(m.data) == 0:
	case m.enciphered:
		objects = tlv.Encode(tagCryptogram, []byte{paddingISO}, s.keys.encrypt(iv, pad(m.data)))
	default:
		objects = tlv.Encode(tagClear, m.data)
	}
	if len(m.trailer) > 0 {
		objects = append(objects, tlv.Encode(trailerTag, m.trailer)...)
	}
	mac := s.keys.sum(counter, macHeader(header, objects), objects)
	return append(objects, tlv.Encode(tagMAC, mac)...)
}

// unprotect undoes protect. It reads nothing before the MAC has held.
func (s *Session) unprotect(header, body []byte, trailerTag uint32) (message, error) {
	counter, iv := s.next()
	objects, err := tlv.Split(body)
	if err != nil {
		return message{}, err
	}
	last := len(objects) - 1
	if last < 0 || objects[last].Tag != tagMAC {
		return message{}, report.Errorf("there is no MAC")
	}
	covered := body[:len(body)-len(objects[last].Raw)]
	if err := s.keys.verify(objects[last].Value, counter, macHeader(header, covered), covered); err != nil {
		return message{}, err
	}

	objects = objects[:last]
	take := func(tag uint32) (value []byte) {
		if len(objects) > 0 && objects[0].Tag == tag && len(objects[0].Value) > 0 {
			value, objects = objects[0].Value, objects[1:]
		}
		return value
	}
	var m message
	if cryptogram := take(tagCryptogram); cryptogram == nil {
		m.data = take(tagClear)
	} else {
		m.enciphered = true
		m.data, err = s.decipher(iv, cryptogram)
	}
	m.trailer = take(trailerTag)
	if len(objects) > 0 {
		return message{}, report.Errorf("a data object is empty, unknown or out of order")
	}
	return m, err
}

func (s *Session) decipher(iv, value []byte) ([]byte, error) {
	if value[0] != paddingISO || len(value)%aes.BlockSize != 1 {
		return nil, report.Errorf("the cryptogram is malformed")
	}
	return unpad(s.keys.decrypt(iv, value[1:]))
}

// macHeader pads a command's header if objects follow it (gemSpec_COS N032.800).
func macHeader(header, objects []byte) []byte {
	if len(header) == 0 || len(objects) == 0 {
		return header
	}
	return pad(header)
}
