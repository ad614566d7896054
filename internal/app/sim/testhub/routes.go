package testhub

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
	"github.com/tkpers/tkpers/writer/virtual"
)

type route func(*http.Request) (answer, error)

// routes are those of Testhub's CardController, SlotController and ServiceController.
func (s *server) routes() map[string]route {
	return map[string]route{
		"GET /cards":                    s.listCards,
		"GET /cards/{$}":                s.listCards,
		"GET /cards/{handle}":           s.onCard(s.connect),
		"DELETE /cards/{handle}":        s.onCard(disconnect),
		"GET /cards/{handle}/egk-info":  s.onCard(describeEGK),
		"POST /cards/{handle}/transmit": func(r *http.Request) (answer, error) { return s.transmit(r, withHandle(r.PathValue("handle"))) },

		"GET /slots/{slot}":           onSlot(s.showSlot),
		"PUT /slots/{slot}":           onSlot(s.putIn),
		"DELETE /slots/{slot}":        onSlot(func(_ *http.Request, slot int) (answer, error) { return noContent, s.terminal.pull(slot) }),
		"POST /slots/{slot}/transmit": onSlot(func(r *http.Request, slot int) (answer, error) { return s.transmit(r, inSlot(slot)) }),

		"GET /service/status": func(*http.Request) (answer, error) { return ok(nil) },
	}
}

func (s *server) onCard(do func(card) (answer, error)) route {
	return func(r *http.Request) (answer, error) { return s.terminal.use(withHandle(r.PathValue("handle")), do) }
}

func onSlot(do func(r *http.Request, slot int) (answer, error)) route {
	return func(r *http.Request) (answer, error) {
		slot, err := strconv.Atoi(r.PathValue("slot"))
		if err != nil || slot < 0 || slot >= slotCount {
			return answer{}, refusal{http.StatusNotFound, report.Msg("the slots have the numbers 0 to %d", slotCount-1)}
		}
		return do(r, slot)
	}
}

// names returns Testhub's CardType for a card, and the label that its parser of images gives.
func (c card) names() (cardType, label string) {
	switch _, isEGK := c.Chip.(*virtual.Card); {
	case isEGK:
		return "EGK", "eGK Card"
	case c.SMCB:
		return "SMCB", "SMC-B Card"
	}
	return "HBA", "HPC Card"
}

// cardHandle is Testhub's CardHandleDto.
type cardHandle struct {
	Handle string `json:"cardHandle"`
	Type   string `json:"cardType"`
	Slot   int    `json:"slotId"`
	Label  string `json:"cardLabel"`
}

func (s *server) listCards(*http.Request) (answer, error) {
	list := []cardHandle{}
	for _, c := range s.terminal.cards() {
		cardType, label := c.names()
		list = append(list, cardHandle{c.handle, cardType, c.slot, label})
	}
	return ok(list)
}

// connection is Testhub's ConnectionPropertiesDto.
type connection struct {
	Handle    string `json:"cardHandle"`
	ATR       string `json:"atr"`
	Protocol  string `json:"protocol"`
	Exclusive bool   `json:"exclusive"`
}

// connect leaves the card as it is, since connections share it.
func (s *server) connect(c card) (answer, error) {
	return ok(connection{Handle: c.handle, ATR: fmt.Sprintf("%X", s.terminal.atr.On(c.Chip).ATR()), Protocol: "T=1"})
}

// disconnect resets the card, so that the next client inherits neither PIN nor channel.
func disconnect(c card) (answer, error) {
	c.Chip.Reset()
	return noContent, nil
}

func describeEGK(c card) (answer, error) {
	egk, isEGK := c.Chip.(*virtual.Card)
	if !isEGK {
		return answer{}, refusal{http.StatusNotFound, report.Msg("the card with the handle %q is not an eGK", c.handle)}
	}
	return ok(infoOf(egk.Content(), time.Now()))
}

// cardInfo is Testhub's CardInfoDto. Its ID is the card's handle.
type cardInfo struct {
	ID    string `json:"cardId"`
	Type  string `json:"cardType"`
	Slot  int    `json:"slotId"`
	Label string `json:"label"`
}

func (c card) info() cardInfo {
	cardType, label := c.names()
	return cardInfo{c.handle, cardType, c.slot, label}
}

func (s *server) showSlot(_ *http.Request, slot int) (answer, error) {
	if shown, empty := s.terminal.use(inSlot(slot), func(c card) (answer, error) { return ok(c.info()) }); empty == nil {
		return shown, nil
	}
	return noContent, nil
}

// putIn takes JSON with an ICCSN, or an image. The body tells which, whatever its stated type.
func (s *server) putIn(r *http.Request, slot int) (answer, error) {
	body, err := readBody(r)
	if err != nil {
		return answer{}, err
	}
	var c card
	if strings.HasPrefix(strings.TrimSpace(string(body)), "{") {
		c, err = s.putNamed(slot, body)
	} else {
		c, err = s.terminal.putImage(slot, body)
	}
	if err != nil {
		return answer{}, err
	}
	return answer{http.StatusCreated, c.info()}, nil
}

func (s *server) putNamed(slot int, body []byte) (card, error) {
	digits, err := onlyMember(body, "iccsn")
	if err != nil {
		return card{}, err
	}
	name, err := batch.ParseCardName(digits)
	if err != nil {
		return card{}, badRequest(err)
	}
	return s.terminal.putOfBatch(slot, name)
}

// onlyMember returns the string in a JSON object. It refuses further members, which would be ignored.
func onlyMember(body []byte, name string) (string, error) {
	var members map[string]string
	if err := json.Unmarshal(body, &members); err != nil || len(members) != 1 || members[name] == "" {
		return "", badRequest(report.Errorf("the body must be a JSON object with the one string %q", name))
	}
	return members[name], nil
}

// transmission is Testhub's TransmitResponseDto.
type transmission struct {
	Response      string `json:"response"`
	StatusWord    string `json:"statusWord"`
	StatusMessage string `json:"statusMessage"`
	Data          string `json:"data"`
}

func (s *server) transmit(r *http.Request, to place) (answer, error) {
	body, err := readBody(r)
	if err != nil {
		return answer{}, err
	}
	return s.terminal.use(to, func(c card) (answer, error) {
		text, err := onlyMember(body, "command")
		if err != nil {
			return answer{}, err
		}
		command, err := sim.ParseCommand(text)
		if err != nil {
			return answer{}, badRequest(err)
		}
		raw, err := c.Chip.Transmit(command)
		if err != nil {
			return answer{}, err
		}
		response, err := apdu.ParseResponse(raw)
		if err != nil {
			return answer{}, err
		}
		message := "Success" // as Testhub has it
		if response.Status != apdu.OK {
			message = s.wording.Text(response.Status)
		}
		return ok(transmission{fmt.Sprintf("%X", raw), fmt.Sprintf("%04X", uint16(response.Status)), message, fmt.Sprintf("%X", response.Data)})
	})
}
