package sim

import (
	"context"
	"net"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/virtual"
)

// DefaultAddress is that of vpcd's first reader. The second has the next port.
const DefaultAddress = "127.0.0.1:35963"

// Serve keeps a card in the vpcd reader at address until ctx ends. It calls
// inserted once the card is in.
func Serve(ctx context.Context, address string, card virtual.Chip, inserted func()) error {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return report.Errorf("no vpcd reader answers: install vsmartcard-vpcd and start pcscd, or name the reader with --vpcd: %w", err)
	}
	inserted()
	return virtual.Serve(ctx, conn, card)
}
