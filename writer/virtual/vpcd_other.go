//go:build !linux

package virtual

import "net"

// acknowledge does nothing: only Linux has TCP_QUICKACK.
func acknowledge(net.Conn) {}
