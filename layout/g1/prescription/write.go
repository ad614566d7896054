package prescription

import "slices"

// Command is the card command that carries a write. It also tells the file.
type Command int

// The commands.
const (
	UpdateBinary Command = iota + 1 // of EF.eVerordnungsContainer
	UpdateRecord                    // of EF.eVerordnungTickets
	EraseRecord                     // of EF.eVerordnungTickets
)

// A Write is one change of the card. Send an operation's writes in their order,
// and stop at the first that fails.
//
// A block goes to free space, so its write may be split, and may break off at any
// byte. A write of pointers (at most 64 bytes) or of a record must be one command,
// which the card has to carry out wholly or not at all.
type Write struct {
	Command Command
	Offset  int    // for UpdateBinary
	Record  int    // for the others: the slot
	Data    []byte // none for EraseRecord
}

func updateBinary(offset int, data []byte) Write {
	return Write{Command: UpdateBinary, Offset: offset, Data: slices.Clone(data)}
}

// Apply changes the files as a card would. The writes are those of an operation on these files.
func (f Files) Apply(writes ...Write) {
	for _, w := range writes {
		switch w.Command {
		case UpdateBinary:
			copy(f.Container[w.Offset:], w.Data)
		case UpdateRecord:
			copy(f.record(w.Record), w.Data)
		case EraseRecord:
			clear(f.record(w.Record))
		}
	}
}
