package lab

import (
	"context"
	"crypto/rand"
	"slices"
	"sync"
	"time"

	"github.com/tkpers/tkpers/internal/app/signoff"
	"github.com/tkpers/tkpers/internal/app/verify"
	"github.com/tkpers/tkpers/internal/reader/doctor"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/web/site"
)

// A run is a job together with what it has found.
type run struct {
	id  string
	job *site.Job

	mu     sync.Mutex
	state  runState
	answer chan string // takes the CAN while state.AsksCAN holds
}

// A runState is a run at one moment. Of Card, Set and Keys, at most that of its kind is set.
type runState struct {
	ID      string
	Kind    kind
	Started time.Time
	// Object names the file or folder that is examined, or else Reader the reader.
	Object, Reader string
	// Again is the form with the run's entries.
	Again string
	Job   site.JobState

	// AsksCAN holds while a contactless card waits for its CAN.
	AsksCAN bool

	Intake verify.Intake
	Card   *surveyed
	Set    *verify.Report
	Keys   *checkedKeys
	// Paper is the report to sign, or nil if the run has none.
	Paper *signoff.Report
	// Faults are the doctor's, after a run at a reader has failed with no advice of its own.
	Faults []report.Message

	// Tester and Reports are those of the reports that were written.
	Tester  string
	Reports []string
}

// Address returns the run's page.
func (s runState) Address() string { return site.Link("/lab/run", "id", s.ID) }

// LatestNotices returns what was said about the last few cards, the newest first.
func (s runState) LatestNotices() []report.Message {
	const shown = 4
	latest := slices.Clone(s.Job.Notices[max(0, len(s.Job.Notices)-shown):])
	slices.Reverse(latest)
	return latest
}

func (r *run) now() runState {
	job := r.job.State() // first, so that a job that has ended comes with its results
	r.mu.Lock()
	defer r.mu.Unlock()
	state := r.state
	state.Job = job
	return state
}

func (r *run) update(change func(*runState)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.state)
}

// keptRuns is how many runs keep their page after they have ended.
const keptRuns = 30

type runs struct {
	mu  sync.Mutex
	all []*run
}

func (rs *runs) add(added *run) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	oldest := slices.IndexFunc(rs.all, func(r *run) bool { return !r.job.State().Running })
	if len(rs.all) >= keptRuns && oldest >= 0 {
		rs.all = slices.Delete(rs.all, oldest, oldest+1)
	}
	rs.all = append(rs.all, added)
}

func (rs *runs) list() []*run {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	return slices.Clone(rs.all)
}

// states returns the newest run first.
func (rs *runs) states() (states []runState) {
	for _, r := range slices.Backward(rs.list()) {
		states = append(states, r.now())
	}
	return states
}

// work examines something, and puts its results into the run. It must not use the request.
type work func(context.Context, *run, report.UI) error

// repeated are the fields that a form has again when it is opened from a run. The PIN and the CAN are not among them.
var repeated = append([]string{"from", "reader", "name", "set", "year", "list"}, trialFields...)

// launch starts a run, and leads to its page. The object is empty for a card in a reader.
func (p *part) launch(f *form, title report.Message, object string, examine work) (err error) {
	var entries []any
	for _, field := range repeated {
		entries = append(entries, field, formView{request: f.Request}.Entered(field))
	}
	state := runState{ID: rand.Text()[:10], Kind: f.kind, Started: time.Now(), Object: object, Again: site.Link(f.kind.address(), entries...)}
	use := site.Use{Title: title}
	if object == "" {
		state.Reader = f.Value("reader")
		use.Readers = []string{state.Reader}
	}
	release, err := p.site.Readers.Take(use)
	if err != nil {
		return err
	}
	r := &run{id: state.ID, state: state}
	r.mu.Lock() // a question needs the job
	r.job, err = f.Launch(site.Task{
		Title: title, Back: state.Address(),
		Run: func(ctx context.Context, ui report.UI) (site.Outcome, error) {
			defer release()
			err := examine(ctx, r, ui)
			if err != nil && object == "" && report.Of(err).Advice() == "" {
				faults := readerFaults(ctx, doctor.Options{Readers: slices.DeleteFunc([]string{state.Reader}, func(name string) bool { return name == "" })})
				r.update(func(s *runState) { s.Faults = faults })
			}
			return site.Outcome{Goto: state.Address()}, err
		},
	})
	r.mu.Unlock()
	if err != nil {
		release()
		return err
	}
	p.runs.add(r)
	return f.Redirect(state.Address())
}

// readerFaults returns what the doctor finds wrong, with its advice.
func readerFaults(ctx context.Context, o doctor.Options) (faults []report.Message) {
	findings, _ := doctor.Run(ctx, o, report.UI{}) // only the end of ctx is an error
	for _, f := range findings {
		if f.Result == report.Fail {
			faults = append(faults, f.Message)
		}
	}
	return faults
}

// withRun passes on the run that a request names.
func (p *part) withRun(h func(*site.Request, *run) error) site.Handler {
	return func(r *site.Request) error {
		for _, known := range p.runs.list() {
			if known.id == r.Value("id") {
				return h(r, known)
			}
		}
		return r.Failed("/lab", report.Msg("this examination is no longer kept").Advise("start it again; reports that were written are in the working folder"))
	}
}

// mismatchesOnPage is how many wrong keys a page explains.
const mismatchesOnPage = 100

func (p *part) showRun(r *site.Request, shown *run) error {
	view := struct {
		runState
		Paging site.Paging
	}{runState: shown.now()}
	if view.Job.Running {
		return r.Render(p.views.Page("running.html"), view.runState)
	}
	if view.Keys != nil {
		view.Paging = r.Paging(len(view.Keys.Mismatches), mismatchesOnPage)
	}
	return r.Render(p.views.Page(string(view.Kind)+"_result.html"), view)
}

func (p *part) streamRun(r *site.Request, shown *run) error {
	return site.Stream(r, p.views.Page("running.html"), "progress", &shown.job.Changed, func() (runState, error) { return shown.now(), nil })
}

// finishRun ends a stack, which is then judged as it is. Any other run is cancelled.
func finishRun(r *site.Request, finished *run) error {
	finished.job.Cancel()
	return r.Redirect(finished.now().Address())
}
