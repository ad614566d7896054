package virtual

import (
	"net"
	"syscall"
)

// acknowledge sends TCP's acknowledgement at once. vpcd holds a message back
// until its length is acknowledged, which Linux would delay by 40 ms. A failure
// costs only that time.
func acknowledge(conn net.Conn) {
	tcp, ok := conn.(*net.TCPConn)
	if !ok {
		return
	}
	if raw, err := tcp.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) {
			_ = syscall.SetsockoptInt(int(fd), syscall.IPPROTO_TCP, syscall.TCP_QUICKACK, 1)
		})
	}
}
