//go:build unix

package hook

import "syscall"

// detached keeps the terminal's signals from a program.
func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
