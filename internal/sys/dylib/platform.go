package dylib

import (
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"errors"
	"os"
	"runtime"
	"slices"
	"syscall"

	"github.com/tkpers/tkpers/internal/report"
)

// ErrPlatform means that a library and this program are built for different systems or processors.
var ErrPlatform = report.Errorf("the library does not fit this program")

// ErrDependency means that a library is there, but not all those that it loads in turn.
var ErrDependency = report.Errorf("needs another DLL that is missing")

// errorModNotFound is ERROR_MOD_NOT_FOUND, with which Windows does not say which DLL it lacks.
const errorModNotFound = syscall.Errno(126)

// A platform is a system and a processor, in the words of Go and of the archives' names.
type platform struct{ system, processor string }

// shipped are the platforms that have an archive.
var shipped = []platform{
	{"linux", "amd64"}, {"linux", "arm64"},
	{"windows", "386"}, {"windows", "amd64"}, {"windows", "arm64"},
	{"darwin", "amd64"}, {"darwin", "arm64"},
}

// Tell names the platform and its width.
func (p platform) Tell() report.Message {
	system := map[string]string{"linux": "Linux", "windows": "Windows", "darwin": "macOS"}[p.system]
	switch p.processor {
	case "386", "arm":
		return report.Msg("32-bit %s (%s)", system, p.processor)
	case "amd64", "arm64":
		return report.Msg("64-bit %s (%s)", system, p.processor)
	}
	return report.Msg("%s on another processor", system)
}

// explain returns the error for a library that the system has not loaded. Systems
// are vague about a wrong width, so it reads the header of the first of paths that exists.
func explain(failure error, paths []string) error {
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			continue
		}
		if err := checkPlatform(path, platform{runtime.GOOS, runtime.GOARCH}); err != nil {
			return err
		}
		if runtime.GOOS == "windows" && errors.Is(failure, errorModNotFound) {
			return report.Msg("%s %w", path, ErrDependency).Advise("install the maker's whole driver, or put the DLLs that it needs beside it")
		}
		break
	}
	return failure
}

// checkPlatform refuses a library that is known not to be built for own.
func checkPlatform(path string, own platform) error {
	built := platformsOf(path)
	if len(built) == 0 || slices.Contains(built, own) {
		return nil
	}
	i := slices.IndexFunc(built, own.hasSibling)
	other := built[max(i, 0)]
	misfit := report.Msg("%w: %s is built for %v, and this tkpers for %v", ErrPlatform, path, other, own)
	if i < 0 {
		return misfit.Advise("ask the library's maker for one for %v", own)
	}
	return misfit.Advise("use the tkpers from the download for %s_%s, or ask the library's maker for one for %v", other.system, other.processor, own)
}

// hasSibling reports whether there is an archive for other that a computer which runs p
// is likely to run too. Windows and macOS emulate x86 on ARM, but not ARM on x86.
func (p platform) hasSibling(other platform) bool {
	return other.system == p.system && p.system != "linux" && other.processor != "arm64" && slices.Contains(shipped, other)
}

// platformsOf returns what a PE, ELF or Mach-O file is built for, and nothing for any other file.
func platformsOf(path string) []platform {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	if f, err := elf.NewFile(file); err == nil {
		return []platform{{"linux", elfProcessors[f.Machine]}}
	}
	if f, err := macho.NewFile(file); err == nil {
		return []platform{{"darwin", machoProcessors[f.Cpu]}}
	}
	if f, err := macho.NewFatFile(file); err == nil {
		var all []platform
		for _, part := range f.Arches {
			all = append(all, platform{"darwin", machoProcessors[part.Cpu]})
		}
		return all
	}
	if f, err := pe.NewFile(file); err == nil && f.Machine != pe.IMAGE_FILE_MACHINE_UNKNOWN {
		return []platform{{"windows", peProcessors[f.Machine]}}
	}
	return nil
}

var (
	elfProcessors   = map[elf.Machine]string{elf.EM_386: "386", elf.EM_X86_64: "amd64", elf.EM_ARM: "arm", elf.EM_AARCH64: "arm64"}
	machoProcessors = map[macho.Cpu]string{macho.Cpu386: "386", macho.CpuAmd64: "amd64", macho.CpuArm: "arm", macho.CpuArm64: "arm64"}
	peProcessors    = map[uint16]string{
		pe.IMAGE_FILE_MACHINE_I386: "386", pe.IMAGE_FILE_MACHINE_AMD64: "amd64",
		pe.IMAGE_FILE_MACHINE_ARMNT: "arm", pe.IMAGE_FILE_MACHINE_ARM64: "arm64",
	}
)
