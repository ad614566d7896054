package dylib

import (
	"path/filepath"

	"golang.org/x/sys/windows"

	"github.com/tkpers/tkpers/internal/report"
)

// open searches System32 alone, so that a DLL in the working folder is never
// taken for the system's. A DLL given by its path may need others beside it.
func open(library string) (windows.Handle, error) {
	var search uintptr = windows.LOAD_LIBRARY_SEARCH_SYSTEM32
	if filepath.IsAbs(library) {
		search |= windows.LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR
	}
	handle, err := windows.LoadLibraryEx(library, 0, search)
	if err != nil {
		return 0, report.Errorf("%s: %w", library, err)
	}
	return handle, nil
}

func lookUp(handle windows.Handle, name string) (uintptr, error) {
	return windows.GetProcAddress(handle, name)
}
