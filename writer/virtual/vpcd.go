package virtual

import (
	"context"
	"encoding/binary"
	"io"
	"math"
	"net"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// Chip is a card as a reader sees it. A [Card] is one.
type Chip interface {
	apdu.Transport
	Reset()
	ATR() []byte
}

// The messages of one byte in the protocol of vpcd, vsmartcard's virtual reader.
// Any longer message is a command.
const (
	vpcdPowerOff = 0
	vpcdPowerOn  = 1
	vpcdReset    = 2
	vpcdSendATR  = 4
)

// Serve keeps card in the vpcd reader at the other end of conn. When ctx ends
// it pulls the card and returns nil. It returns an error if the reader goes
// away or the card fails. It closes conn in every case.
func Serve(ctx context.Context, conn net.Conn, card Chip) error {
	defer conn.Close()
	stop := context.AfterFunc(ctx, func() { _ = conn.Close() }) // ends the read that waits
	defer stop()
	card.Reset()
	for {
		err := serveOne(conn, card)
		select {
		case <-ctx.Done():
			return nil
		default:
		}
		if err != nil {
			return err
		}
	}
}

func serveOne(conn net.Conn, card Chip) error {
	message, err := receive(conn)
	if err != nil {
		return lost(err)
	}
	if len(message) != 1 {
		response, err := card.Transmit(message)
		if err != nil {
			return err
		}
		return send(conn, response)
	}
	switch message[0] {
	case vpcdPowerOff, vpcdPowerOn, vpcdReset:
		card.Reset()
		return nil
	case vpcdSendATR:
		return send(conn, card.ATR())
	}
	return report.Msg("%v sent the unknown request %02X", conn.RemoteAddr(), message[0]).Advise("is it a vpcd reader?")
}

// receive reads two bytes of length and a message of that length.
func receive(conn net.Conn) ([]byte, error) {
	var length [2]byte
	if _, err := io.ReadFull(conn, length[:]); err != nil {
		return nil, err
	}
	acknowledge(conn)
	message := make([]byte, binary.BigEndian.Uint16(length[:]))
	_, err := io.ReadFull(conn, message)
	return message, err
}

func send(conn net.Conn, message []byte) error {
	if len(message) > math.MaxUint16 {
		return report.Errorf("vpcd cannot carry a response of %d bytes", len(message))
	}
	if _, err := conn.Write(append(word(len(message)), message...)); err != nil {
		return lost(err)
	}
	return nil
}

func lost(err error) error {
	return report.Errorf("the connection to the vpcd reader is lost: %w", err)
}
