package report

import "context"

// UI is how a use case reaches the person who runs it. Every field is optional,
// and the zero UI shows nothing and answers no question.
type UI struct {
	// OnNotice gets what is worth knowing while the work goes on.
	OnNotice func(Message)
	// OnWarning gets what may be wrong but does not stop the work.
	OnWarning func(Message)
	// OnEvent gets each result that is known before the work ends, such as one card of a run.
	OnEvent func(Event)
	// OnQuestion returns a line that the person has entered, without the space around it.
	// It gives up when ctx ends, and returns [io.EOF] when there are no more answers.
	OnQuestion func(ctx context.Context, q Question) (string, error)
	Progress   Progress
	// Wording is that of the messages that a use case stores in a file, such as a journal.
	Wording *Wording
}

// An Event is a result that is shown as soon as it is known. Each use case has
// its own type for it.
type Event interface {
	Row
	Teller
}

// A Question asks a person for one line.
type Question struct {
	Prompt Message
	// Secret is true for an answer that must not be shown, such as a PIN.
	Secret bool
	// About is the option that the question stands in for, for a front end that
	// has a field of its own for it. It may be empty.
	About Phrase
}

// Progress shows how far long work has come, one step at a time.
type Progress interface {
	Start(label Message, total int) Step
}

// UnknownTotal is the total of a step whose size is not known yet.
const UnknownTotal = -1

// A Step is one stretch of work. Add is safe for concurrent use.
type Step interface {
	// Add counts finished pieces of work.
	Add(n int)
	End()
}

// Notice calls OnNotice.
func (ui UI) Notice(m Message) {
	if ui.OnNotice != nil {
		ui.OnNotice(m)
	}
}

// Warn calls OnWarning with each of the warnings.
func (ui UI) Warn(warnings ...Message) {
	for _, warning := range warnings {
		if ui.OnWarning != nil {
			ui.OnWarning(warning)
		}
	}
}

// Report calls OnEvent.
func (ui UI) Report(e Event) {
	if ui.OnEvent != nil {
		ui.OnEvent(e)
	}
}

// ErrNobodyToAsk is the answer of a [UI] that takes no questions.
var ErrNobodyToAsk = Errorf("there is nobody to ask")

// Ask calls OnQuestion.
func (ui UI) Ask(ctx context.Context, q Question) (string, error) {
	if ui.OnQuestion == nil {
		return "", ErrNobodyToAsk
	}
	return ui.OnQuestion(ctx, q)
}

// AskLine is [UI.Ask] that passes over empty lines, of which a scanner or a file from Windows has one after each answer.
func (ui UI) AskLine(ctx context.Context, q Question) (line string, err error) {
	for line == "" && err == nil {
		line, err = ui.Ask(ctx, q)
		q.Prompt = Message{}
	}
	return line, err
}

// SecretAnswer returns an OnQuestion for a caller that has been given the PIN beforehand, and can answer nothing else.
func SecretAnswer(secret string) func(context.Context, Question) (string, error) {
	return func(_ context.Context, q Question) (string, error) {
		if !q.Secret {
			return "", ErrNobodyToAsk
		}
		return secret, nil
	}
}

// Start begins a step of the work. Defer its End.
func (ui UI) Start(label Message, total int) Step {
	if ui.Progress == nil {
		return unseenStep{}
	}
	return ui.Progress.Start(label, total)
}

type unseenStep struct{}

func (unseenStep) Add(int) {}
func (unseenStep) End()    {}
