package dylib

import (
	"path/filepath"

	"golang.org/x/sys/windows"

	"github.com/tkpers/tkpers/internal/report"
)

type handle = windows.Handle

// open searches System32 alone, so that a DLL in the working folder is never
// taken for the system's. A DLL given by its path may need others beside it.
func open(library string) (handle, error) {
	var search uintptr = windows.LOAD_LIBRARY_SEARCH_SYSTEM32
	if filepath.IsAbs(library) {
		search |= windows.LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR
	}
	loaded, err := windows.LoadLibraryEx(library, 0, search)
	if err != nil {
		return 0, report.Errorf("%s: %w", library, err)
	}
	return loaded, nil
}

func lookUp(library handle, name string) (uintptr, error) {
	return windows.GetProcAddress(library, name)
}

// places returns the files that a library's name may stand for. Windows shows a
// program the system's DLLs of its own width as System32. A 64-bit program finds
// the others in SysWOW64, and a 32-bit one in Sysnative.
func places(library string) []string {
	if filepath.IsAbs(library) {
		return []string{library}
	}
	root, err := windows.GetSystemWindowsDirectory()
	if err != nil {
		return nil
	}
	if filepath.Ext(library) == "" {
		library += ".dll"
	}
	return []string{filepath.Join(root, "System32", library), filepath.Join(root, "SysWOW64", library), filepath.Join(root, "Sysnative", library)}
}
