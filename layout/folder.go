package layout

import (
	"maps"
	"slices"
)

// Folder is the MF or an application.
type Folder uint8

// The folders.
const (
	MF Folder = iota
	DFHCA
	DFNFD
	DFDPE
	DFESIGN
	DFQES
	DFGDD
	DFOSE
	DFAMTS
	DFCIAESIGN // only on a G2 card
)

var folders = [...]struct {
	name, aid string
	parent    Folder
}{
	MF:         {"MF", "\xD2\x76\x00\x01\x44\x80\x00", MF},
	DFHCA:      {"DF.HCA", "\xD2\x76\x00\x00\x01\x02", MF},
	DFNFD:      {"DF.NFD", "\xD2\x76\x00\x01\x44\x07", DFHCA},
	DFDPE:      {"DF.DPE", "\xD2\x76\x00\x01\x44\x08", DFHCA},
	DFESIGN:    {"DF.ESIGN", "\xA0\x00\x00\x01\x67\x45\x53\x49\x47\x4E", MF},
	DFQES:      {"DF.QES", "\xD2\x76\x00\x00\x66\x01", MF},
	DFGDD:      {"DF.GDD", "\xD2\x76\x00\x01\x44\x0A", DFHCA},
	DFOSE:      {"DF.OSE", "\xD2\x76\x00\x01\x44\x0B", DFHCA},
	DFAMTS:     {"DF.AMTS", "\xD2\x76\x00\x01\x44\x0C", DFHCA},
	DFCIAESIGN: {"DF.CIA_ESIGN", "\xE8\x28\xBD\x08\x0F\xA0\x00\x00\x01\x67\x45\x53\x49\x47\x4E", MF},
}

// Folders returns those of a generation, with the [Folder.Optional] ones, in the order of EF.DIR.
func Folders(g Generation) []Folder {
	all := []Folder{MF, DFHCA, DFESIGN, DFCIAESIGN, DFQES, DFNFD, DFDPE, DFGDD, DFOSE, DFAMTS}
	return slices.DeleteFunc(all, func(f Folder) bool {
		return !slices.ContainsFunc(Files(g), func(ef EF) bool { return ef.Folder == f })
	})
}

// FolderByAID returns the folder with an application identifier, if there is one.
func FolderByAID(aid []byte) (Folder, bool) {
	for i, f := range folders {
		if f.aid == string(aid) {
			return Folder(i), true
		}
	}
	return MF, false
}

func (f Folder) String() string { return folders[f].name }

// AID returns the application identifier.
func (f Folder) AID() []byte { return []byte(folders[f].aid) }

// Optional reports whether a correct card may lack f, and so all its files.
func (f Folder) Optional() bool { return f == DFQES }

// InHCA reports whether f is DF.HCA or lies in it, so that the lock covers it.
func (f Folder) InHCA() bool { return f == DFHCA || folders[f].parent == DFHCA }

// Parent returns the folder in which f lies. That of the MF is the MF.
func (f Folder) Parent() Folder { return folders[f].parent }

// Hideable reports whether the holder may deactivate f, which holds for each folder in DF.HCA.
func (f Folder) Hideable() bool { return f.Parent() == DFHCA }

// Rules returns the folder's rules on the contact interface, while it is activated.
func (f Folder) Rules(g Generation) Rules {
	if g.Old() || f == DFCIAESIGN {
		return nil
	}
	rules := join(allow(cms, OpLoadApplication, OpLoadApplicationPart), allow(f.switchRule(g), OpActivate, OpDeactivate))
	if f == MF {
		rules[OpFingerprint] = always
	}
	if g == G21 {
		rules[OpGetRandom], rules[OpGetSecurityStatus] = always, always
	}
	maps.DeleteFunc(rules, func(_ Operation, rule Rule) bool { return len(rule) == 0 })
	return rules
}

// DeactivatedRules returns the folder's rules on the contact interface while it
// is deactivated, or nil if it never is.
func (f Folder) DeactivatedRules(g Generation) Rules {
	rules := f.Rules(g)
	if rules[OpDeactivate] == nil {
		return nil
	}
	delete(rules, OpLoadApplication)
	delete(rules, OpLoadApplicationPart)
	return rules
}

// switchRule governs ACTIVATE and DEACTIVATE.
func (f Folder) switchRule(g Generation) Rule {
	own := map[Folder]Condition{
		DFNFD: with(g, MRPINNFD, 14), DFDPE: with(g, MRPINDPE, 19), DFGDD: with(g, MRPINGDD, 39),
		DFOSE: with(g, MRPINOSE, 44), DFAMTS: with(g, MRPINAMTS, 45),
	}
	switch {
	case f == DFHCA:
		return cms
	case !f.Hideable():
		return nil
	case g == G2 && f == DFNFD:
		return Rule{own[f]}
	}
	return orKiosk(g, Rule{home, own[f]})
}
