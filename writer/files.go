package writer

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/channel"
)

// ErrReadBack means that a card accepted a write, and then held something else.
var ErrReadBack = report.Errorf("the card does not hold what was written")

// unknownSize bounds a file whose size the manufacturer decides.
const unknownSize = 4096

// leastRead is a length that no card's buffer is too small for.
const leastRead = 16

// load reads files of the current folder into s.card. A file that the card
// refuses is noted as absent or unreadable, and is not an error.
func (s *Session) load(names ...layout.Name) error {
	for _, name := range names {
		if err := s.loadRow(s.row(name)); err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) loadRow(row layout.EF) (err error) {
	var file layout.File
	if row.Structure == layout.Transparent {
		file.Data, err = s.readBinary(row)
	} else {
		file, err = readShortIfNeeded(s, row, func() (layout.File, error) { return s.readRecords(row) })
	}
	var refusal apdu.Status
	switch {
	case err == nil:
		s.card.Files[row.Name] = file
	case Lost(err) || errors.Is(err, ErrShortReader) || !errors.As(err, &refusal):
		return err
	case refusal == apdu.FileNotFound:
		delete(s.card.Files, row.Name)
	default:
		unreadable := layout.UnreadableFile(refusal)
		unreadable.Data = file.Data
		s.card.Files[row.Name] = unreadable
	}
	return nil
}

// Protected reports whether a session marked a file as unreadable only because
// it lacked the right: the card is sound, and wants a PIN, a key or a role.
func Protected(file layout.File) bool {
	if file.Err == nil { // a file that has been through JSON has only the text
		return file.Unreadable == apdu.SecurityStatusNotSatisfied.Error()
	}
	return file.Err == apdu.SecurityStatusNotSatisfied //nolint:errorlint // the refusal of a whole folder wraps it, and is a fault
}

// room returns how many bytes of a file one command and one response can carry.
func (s *Session) room() (command, response int) {
	const extendedHeader, statusWord = 7, 2
	command, response = s.buffers.Command-extendedHeader, s.buffers.Response-statusWord
	if s.service != 0 || s.Contactless() {
		command = channel.MaxCommandData(s.buffers.SecuredCommand)
	}
	if s.Contactless() || s.channel != nil && !s.options.short() {
		response = channel.MaxResponseData(s.buffers.SecuredResponse)
	}
	return command, response
}

func (s *Session) errNoRoom() error {
	return report.Errorf("the card's buffers %+v leave no room for data", s.buffers)
}

// readBinary reads a file up to its logical end. It states each length, since
// a wildcard may ask for more than the card's buffer holds. Bytes that the card
// calls corrupt come with an error.
func (s *Session) readBinary(row layout.EF) ([]byte, error) { return s.readAtLeast(row, 0) }

// readAtLeast is readBinary for a file that should have some length, whatever its content states.
func (s *Session) readAtLeast(row layout.EF, least int) ([]byte, error) {
	return readShortIfNeeded(s, row, func() ([]byte, error) { return s.readPieces(row, least) })
}

func (s *Session) readPieces(row layout.EF, least int) ([]byte, error) {
	if err := s.chooseChannel(row, layout.OpReadBinary); err != nil {
		return nil, err
	}
	_, room := s.room()
	if room < 1 {
		return nil, s.errNoRoom()
	}
	size := cmp.Or(row.Size, unknownSize)
	if row.Name == layout.ATR { // short, and read before the buffers are known
		size = apdu.WildcardShort
	}
	data := []byte{}
	var corrupt error
	askedAgain := false
	for sfi := row.SFI; len(data) < size; {
		want := min(room, size-len(data))
		r, err := s.exchange(apdu.ReadBinary(sfi, len(data), want))
		switch {
		case r.Status == apdu.WrongLength && (s.channel == nil || s.paced) && want > leastRead:
			// The reader has no extended lengths, or EF.ATR itself is past the buffer.
			room = min(apdu.WildcardShort, want/2)
			continue
		case err != nil, r.Status == apdu.OK, r.Status == apdu.EndOfFileWarning, r.Status == apdu.OffsetTooBig:
		case r.Status == apdu.CorruptDataWarning:
			corrupt = report.Errorf("read %s: %w", row.Name, r.Status)
		default:
			err = r.Status
		}
		if err != nil {
			return nil, report.Errorf("read %s at offset %d: %w", row.Name, len(data), err)
		}
		data, sfi = append(data, r.Data...), 0
		stated := layout.StatedSize(row.Name, data)
		if stated > size && r.Status != apdu.OK { // the content is damaged, and the card knows better
			stated = 0
		}
		missing := len(data) < max(stated, least)
		// A card may answer with less than it has, so a short answer alone is not the end.
		var more bool
		switch {
		case len(r.Data) == 0:
			more = missing && r.Status == apdu.OK && !askedAgain
		case s.card.Generation.Old() && slices.Contains(layout.VSDFiles(), row.Name):
			more = missing // it has no logical end, and a reader leaves the rest alone (gemLF_Impl_eGK 3.3.6)
		case len(r.Data) < want:
			padded := row.Folder.InHCA() && len(data) > stated
			more = missing || padded && r.Status == apdu.OK
		default:
			more = true
		}
		if !more {
			break
		}
		askedAgain = len(r.Data) == 0
	}
	return data, corrupt
}

func (s *Session) readRecords(row layout.EF) (layout.File, error) {
	if err := s.chooseChannel(row, layout.OpReadRecord); err != nil {
		return layout.File{}, err
	}
	file := layout.File{Records: [][]byte{}}
	for number := 1; number <= row.Records; number++ {
		r, err := s.exchange(apdu.ReadRecord(row.SFI, number))
		if err == nil && r.Status == apdu.RecordNotFound {
			break
		}
		if err == nil && r.Status == apdu.RecordDeactivated { // it stays empty
			file.Inactive = append(file.Inactive, number)
		} else if err == nil && r.Status != apdu.OK {
			err = r.Status
		}
		if err != nil {
			return layout.File{}, report.Errorf("read record %d of %s: %w", number, row.Name, err)
		}
		file.Records = append(file.Records, r.Data)
	}
	return file, nil
}

// holds reports whether the file is known to hold exactly data.
func (s *Session) holds(name layout.Name, data []byte) bool {
	held, err := s.card.Data(name)
	return err == nil && bytes.Equal(held, data)
}

// replace makes data the whole content of a file.
func (s *Session) replace(name layout.Name, data []byte) error {
	row := s.row(name)
	old, unread := s.card.Data(name)
	// UPDATE BINARY never shortens a file.
	shorter := len(data) < row.Size && (unread != nil || len(old) > len(data))
	emptyFirst := row.Truncate == layout.TruncateToZero
	isStatus := name == layout.StatusNFD || name == layout.StatusDPE // which must stay open until its last command
	if emptyFirst && (shorter || !isStatus && len(old) > 0) {
		if err := s.cut(row, 0); err != nil {
			return err
		}
	}
	if err := s.updateBinary(row, data); err != nil {
		return err
	}
	if shorter && !emptyFirst {
		return s.cut(row, len(data))
	}
	return nil
}

// readBack makes sure that a file holds data. One that only the channel opens
// stays [Protected] behind a reader without extended length.
func (s *Session) readBack(name layout.Name, data []byte) error {
	held, err := s.readAtLeast(s.row(name), len(data))
	if s.options.short() && s.service != 0 && Protected(s.card.Files[name]) && errors.Is(err, apdu.SecurityStatusNotSatisfied) {
		return nil
	}
	if err != nil {
		return err
	}
	s.card.Files[name] = layout.File{Data: held}
	if !bytes.Equal(held, data) {
		return report.Errorf("%s: %w", name, ErrReadBack)
	}
	return nil
}

// cut sets a file's logical end. Unless that is 0, the file must be the current one.
func (s *Session) cut(row layout.EF, end int) error {
	command := apdu.SetLogicalEOF(0, end)
	if end == 0 {
		command = apdu.SetLogicalEOF(row.SFI, 0)
	}
	if err := s.change(command); err != nil {
		return report.Errorf("cut %s at offset %d: %w", row.Name, end, err)
	}
	return nil
}

// updateBinary writes data from the start of a file, in pieces that the card can take.
func (s *Session) updateBinary(row layout.EF, data []byte) error {
	room, _ := s.room()
	if room < 1 {
		return s.errNoRoom()
	}
	for sfi, offset := row.SFI, 0; offset < len(data); {
		piece := data[offset:min(len(data), offset+room)]
		switch err := s.change(apdu.UpdateBinary(sfi, offset, piece)); {
		case errors.Is(err, apdu.WrongLength) && s.channel == nil && len(piece) > shortData:
			room = shortData // the reader has no extended lengths
		case errors.As(err, new(lengthFault)) && s.shortenCommands():
			return s.updateBinary(row, data) // if the piece has arrived, the same bytes go to the same place
		case err != nil:
			return report.Errorf("write %s at offset %d: %w", row.Name, offset, err)
		default:
			sfi, offset = 0, offset+len(piece)
		}
	}
	return nil
}
