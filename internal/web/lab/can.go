package lab

import (
	"context"
	"net/http"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
	"github.com/tkpers/tkpers/writer"
)

// askCAN shows the field for a CAN until [takeCAN] has one.
func (r *run) askCAN(ctx context.Context, _ report.Question) (string, error) {
	answer := make(chan string, 1)
	r.showQuestion(answer)
	defer r.showQuestion(nil)
	select {
	case can := <-answer:
		return can, nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

func (r *run) showQuestion(answer chan string) {
	r.update(func(s *runState) { s.AsksCAN, r.answer = answer != nil, answer })
	r.job.Changed.Notify()
}

// takeCAN answers the question. A mistyped CAN leaves it open.
func takeCAN(r *site.Request, asking *run) error {
	can := r.Value("can")
	err := writer.CAN(can).Check()
	asking.update(func(s *runState) {
		switch {
		case !s.AsksCAN:
			err = report.Errorf("no card waits for its CAN")
		case err == nil:
			s.AsksCAN = false
			asking.answer <- can
		}
	})
	if err == nil {
		r.Writer.WriteHeader(http.StatusNoContent)
	}
	return err
}
