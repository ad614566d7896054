package virtual

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/tkpers/tkpers/layout"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/internal/sm"
)

// P1 of SELECT (gemSpec_COS 14.2.6).
const (
	byFolderID = 0x01
	byFileID   = 0x02
	toParent   = 0x03
	byAID      = 0x04
)

// P2 of SELECT.
const (
	answerFCP     = 0x04
	answerNothing = 0x0C
	nextMatch     = 0x02 // added to either, with byAID
)

// selectFile is SELECT. A refusal leaves the selection as it is.
func (c *Card) selectFile(cmd sm.Command) reply {
	answer := cmd.P2
	if cmd.P1 == byAID {
		answer &^= nextMatch
	}
	if answer != answerFCP && answer != answerNothing {
		return status(apdu.WrongParameters)
	}
	r := status(c.move(cmd))
	if r.Status != apdu.OK {
		return r
	}
	if c.locked() {
		r.Status = apdu.FileDeactivated
	}
	if answer == answerFCP {
		fcp := c.fcp()
		r.Data = fcp[:min(len(fcp), cmd.Ne)]
	}
	return r
}

func (c *Card) move(cmd sm.Command) apdu.Status {
	switch cmd.P1 {
	case byAID:
		return c.selectApplication(cmd.Data, cmd.P2&nextMatch != 0)
	case toParent:
		return c.selectParent(cmd.Data)
	case byFileID, byFolderID:
		if len(cmd.Data) != 2 {
			return apdu.WrongLength
		}
		// No folder below the MF has a file identifier.
		fid := binary.BigEndian.Uint16(cmd.Data)
		return c.selectEF(func(ef layout.EF) bool { return cmd.P1 == byFileID && ef.FID == fid })
	}
	return apdu.WrongParameters
}

// selectApplication searches the whole card. An empty aid matches every
// folder, the MF first (gemSpec_COS N048.000).
func (c *Card) selectApplication(aid []byte, next bool) apdu.Status {
	candidates := folders(c.content)
	if next {
		candidates = candidates[slices.Index(candidates, c.folder)+1:]
	}
	for _, folder := range candidates {
		if c.has(folder) && (len(aid) == 0 || bytes.Equal(aid, folder.AID())) {
			c.enter(folder)
			return apdu.OK
		}
	}
	return apdu.FileNotFound
}

func (c *Card) has(folder layout.Folder) bool { return !c.noHCA || !folder.InHCA() }

func (c *Card) hasFile(ef layout.EF) bool { return c.has(ef.Folder) && belongs(c.content, ef) }

// enter selects a folder. No folder with passwords or keys of its own has
// another in it, so that leaving it ends their use (gemSpec_COS N048.200).
func (c *Card) enter(folder layout.Folder) {
	if folder != c.folder {
		c.security.leaveFolder()
	}
	c.folder, c.file = folder, nil
}

func (c *Card) selectParent(data []byte) apdu.Status {
	switch {
	case len(data) > 0:
		return apdu.WrongLength
	case c.folder == layout.MF:
		return apdu.FileNotFound
	}
	c.enter(c.folder.Parent())
	return apdu.OK
}

// selectEF selects the file of the current folder that matches.
func (c *Card) selectEF(matches func(layout.EF) bool) apdu.Status {
	table := layout.Files(c.content.Generation)
	i := slices.IndexFunc(table, func(ef layout.EF) bool { return ef.Folder == c.folder && c.hasFile(ef) && matches(ef) })
	if i < 0 {
		return apdu.FileNotFound
	}
	c.file = &table[i]
	return apdu.OK
}

// locked reports whether what is selected is deactivated, itself or through
// a folder above it (gemSpec_COS N020.600).
func (c *Card) locked() bool { return c.content.Deactivated(c.folder) }

// setLifeCycle is ACTIVATE and DEACTIVATE (gemSpec_COS 14.2.1, 14.2.3). They
// address the current file if there is one, and no file's rule allows them.
func (c *Card) setLifeCycle(cmd sm.Command) reply {
	if cmd.P1 != 0 || cmd.P2 != 0 {
		return status(apdu.WrongParameters)
	}
	if granted, _ := c.folderGrants(cmd); !granted || c.file != nil || !c.folder.InHCA() {
		return status(apdu.SecurityStatusNotSatisfied)
	}
	deactivate := cmd.INS == apdu.InsDeactivate
	if c.folder == layout.DFHCA {
		c.content.Locked = deactivate
	} else {
		c.content.Hidden = withMember(c.content.Hidden, c.folder, deactivate)
	}
	c.unsaved = true
	return status(apdu.OK)
}
