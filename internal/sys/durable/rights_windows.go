package durable

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"unsafe"

	"golang.org/x/sys/windows"
)

// rights return the access list that a new file or folder gets. If they are nil, it inherits its folder's.
type rights func(path string) (*windows.SECURITY_DESCRIPTOR, error)

func isSecret(mode fs.FileMode) bool { return mode&0o077 == 0 }

func rightsFor(mode fs.FileMode) rights {
	if isSecret(mode) {
		return ownerAlone
	}
	return nil
}

// rightsOf returns the rights of what is at path, or those for the mode if nothing is.
func rightsOf(path string, mode fs.FileMode) rights {
	descriptor, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	if err != nil || descriptor == nil {
		return rightsFor(mode)
	}
	return func(string) (*windows.SECURITY_DESCRIPTOR, error) { return descriptor, nil }
}

// ownerAlone is a protected list, which inherits nothing, with all rights for the user.
func ownerAlone(path string) (*windows.SECURITY_DESCRIPTOR, error) {
	user, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return nil, err
	}
	list := "D:P(A;OICI;FA;;;" + user.User.Sid.String() + ")"
	if isRemote(path) {
		// The server may know the user by another account, which then is the file's owner.
		list += "(A;OICI;FA;;;S-1-3-4)"
	}
	return windows.SecurityDescriptorFromString(list)
}

func isRemote(path string) bool {
	path, errPath := filepath.Abs(path)
	root, errRoot := windows.UTF16PtrFromString(filepath.VolumeName(path) + `\`)
	return errPath == nil && errRoot == nil && windows.GetDriveType(root) == windows.DRIVE_REMOTE
}

// apply gives a path and its rights to a call of Windows. An error names the operation op.
func (r rights) apply(op, path string, call func(*uint16, *windows.SecurityAttributes) error) error {
	name, errName := windows.UTF16PtrFromString(path)
	descriptor, errRights := r(path)
	err := errors.Join(errName, errRights)
	if err == nil {
		attributes := windows.SecurityAttributes{SecurityDescriptor: descriptor}
		attributes.Length = uint32(unsafe.Sizeof(attributes))
		err = call(name, &attributes)
	}
	if err != nil {
		return &fs.PathError{Op: op, Path: path, Err: err}
	}
	return nil
}

func (r rights) open(path string, flag int) (*os.File, error) {
	if r == nil {
		return os.OpenFile(path, flag, Public)
	}
	var made windows.Handle
	err := r.apply("open", path, func(name *uint16, attributes *windows.SecurityAttributes) (err error) {
		const share = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE
		made, err = windows.CreateFile(name, windows.GENERIC_WRITE, share, attributes, windows.CREATE_NEW, windows.FILE_ATTRIBUTE_NORMAL, 0)
		return err
	})
	switch {
	case err == nil:
		// While this handle is open, nobody can put another file in its place.
		defer func() { _ = windows.CloseHandle(made) }()
	case flag&os.O_EXCL != 0 || !errors.Is(err, fs.ErrExist):
		return nil, err
	}
	return os.OpenFile(path, flag&^(os.O_CREATE|os.O_EXCL), Public)
}

func (r rights) mkdir(path string) error {
	if r == nil {
		return os.Mkdir(path, Folder)
	}
	return r.apply("mkdir", path, windows.CreateDirectory)
}

// MakeSecret takes a file that exists from everyone but its owner.
func MakeSecret(path string) error {
	err := rights(ownerAlone).apply("protect", path, func(name *uint16, attributes *windows.SecurityAttributes) error {
		const share = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE
		file, err := windows.CreateFile(name, windows.READ_CONTROL|windows.WRITE_DAC, share, nil, windows.OPEN_EXISTING, 0, 0)
		if err != nil {
			return err
		}
		defer func() { _ = windows.CloseHandle(file) }()
		const protectedList = windows.DACL_SECURITY_INFORMATION | windows.PROTECTED_DACL_SECURITY_INFORMATION
		return windows.SetKernelObjectSecurity(file, protectedList, attributes.SecurityDescriptor)
	})
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, windows.ERROR_INVALID_FUNCTION) {
		return nil // FAT keeps no rights
	}
	return err
}
