package layout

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
)

var folders = [...]struct {
	name, aid string
	parent    Folder
}{
	MF:      {"MF", "\xD2\x76\x00\x01\x44\x80\x00", MF},
	DFHCA:   {"DF.HCA", "\xD2\x76\x00\x00\x01\x02", MF},
	DFNFD:   {"DF.NFD", "\xD2\x76\x00\x01\x44\x07", DFHCA},
	DFDPE:   {"DF.DPE", "\xD2\x76\x00\x01\x44\x08", DFHCA},
	DFESIGN: {"DF.ESIGN", "\xA0\x00\x00\x01\x67\x45\x53\x49\x47\x4E", MF},
	DFQES:   {"DF.QES", "\xD2\x76\x00\x00\x66\x01", MF},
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
