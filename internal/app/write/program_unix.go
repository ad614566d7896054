//go:build unix

package write

import "syscall"

// detached keeps the terminal's signals from a program.
func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
