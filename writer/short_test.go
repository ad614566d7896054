package writer_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"testing"

	"github.com/tkpers/tkpers/internal/codec/tlv"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer"
	"github.com/tkpers/tkpers/writer/apdu"
)

func TestAShortAnswerAtAnyOffsetIsNotTheEnd(t *testing.T) {
	body := bytes.Repeat([]byte{7}, 401)
	withLength := append(binary.BigEndian.AppendUint16(nil, 401), body...)
	for name, data := range map[layout.Name][]byte{
		layout.PD:       withLength,
		layout.VD:       append([]byte{0, 8, 0, 99, 0, 100, 0x01, 0x98}, body...),
		layout.StatusVD: layout.Status{}.Bytes(),
		layout.AUTR2048: tlv.Encode(0x30, body),
		layout.CVCard:   tlv.Encode(0x7F21, body[:200]),
	} {
		card := chip(with(oldContent(false), name, data))
		for cut := range len(data) {
			card.Reset()
			armed := false
			s := must(writer.Open(transportFunc(func(command []byte) ([]byte, error) {
				answer, err := card.Transmit(command)
				if armed && command[1] == apdu.InsReadBinary {
					answer, armed = apdu.Response{Data: answer[:cut], Status: apdu.OK}.Bytes(), false
				}
				return answer, err
			})))
			armed = true
			if got := must(s.ReadFiles(name)).Files[name].Data; !bytes.Equal(got, data) {
				t.Fatalf("%s cut at %d: got %d bytes, want %d", name, cut, len(got), len(data))
			}
		}
	}
}

// A card that damages EF.PD when EF.GVD is written, whether or not EF.PD needed writing.
func TestAllFilesAreReadBackAfterTheLast(t *testing.T) {
	for _, target := range []layout.Card{newContent(false), with(oldContent(false), layout.GVD, []byte{0, 0})} {
		files := map[byte][]byte{}
		for name, file := range oldContent(false).Files {
			row, _ := layout.Lookup(layout.G21, name)
			files[row.SFI] = bytes.Clone(file.Data)
		}
		const pd, gvd, status = 0x01, 0x03, 0x0C
		card, inHCA, current := chip(oldContent(false)), false, byte(0)
		s := must(writer.Options{Plain: true}.Open(transportFunc(func(command []byte) ([]byte, error) {
			if !inHCA {
				return card.Transmit(command)
			}
			c := must(apdu.ParseCommand(command))
			r := apdu.Response{Status: apdu.OK}
			sfi, offset := c.Position()
			if sfi != 0 {
				current = sfi
			}
			switch file := files[current]; c.INS {
			case apdu.InsSelect:
			case apdu.InsReadBinary:
				r.Data = file[offset:min(len(file), offset+c.Ne)]
			case apdu.InsUpdateBinary:
				copy(file[offset:], c.Data)
				if current == gvd {
					files[pd][9]++
				}
			default:
				files[current] = file[:offset]
			}
			return r.Bytes(), nil
		})))
		inHCA = true
		if _, err := s.Write(writer.Job{Target: target}); !errors.Is(err, writer.ErrReadBack) || files[status][0] != layout.StatusOpen {
			t.Errorf("got %v and the status %c, want a failed read-back and an open status", err, files[status][0])
		}
	}
}

func TestACardThatNeverEndsItsAnswerIsGivenUp(t *testing.T) {
	for _, answer := range [][]byte{{0x61, 0x01}, {0x5A, 0x61, 0x01}, {0x6C, 0x01}, {0x5A, 0x6C, 0x01}} {
		card := &wire{Transport: transportFunc(func([]byte) ([]byte, error) { return bytes.Clone(answer), nil })}
		if _, err := writer.Open(card); err == nil || card.sent > 257 {
			t.Errorf("%X: got %v after %d commands", answer, err, card.sent)
		}
	}
}
