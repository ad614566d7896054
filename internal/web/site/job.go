package site

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"sync"

	"github.com/tkpers/tkpers/internal/report"
)

// A Task is long work that a form asks for.
type Task struct {
	Title report.Message
	// Subject is the name of what is worked on. While a job runs, another with the same subject is refused.
	Subject string
	// Back is the page to return to.
	Back string
	// Run must not use the request. Progress, notices and warnings of ui appear on the job's page.
	Run func(ctx context.Context, ui report.UI) (Outcome, error)
}

// run turns a panic into an error, since the end of the program would tear the cards in work.
func (t Task) run(ctx context.Context, ui report.UI) (outcome Outcome, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = report.Msg("tkpers has met a fault of its own: %v", cause).Advise("report it, with the steps that led here")
		}
	}()
	return t.Run(ctx, ui)
}

// An Outcome is what a task has achieved.
type Outcome struct {
	Summary report.Message
	// Files are the names of what was made.
	Files []string
	// Next are the buttons that lead on. The first is the main one.
	Next []Button
	// Goto is a page that opens by itself, with the summary and the warnings at its top. It may be empty.
	Goto string
}

// A Button leads to a page.
type Button struct {
	Label   report.Message
	Address string
}

// JobState is a job at one moment, for the component "job".
type JobState struct {
	ID, Subject, Back string
	Title             report.Message
	// Step is the label of the current step. Total is not positive while its size is unknown.
	Step        report.Message
	Done, Total int
	// Stopping holds from the request to cancel, and Cancelled if the job has ended for it.
	Running, Stopping, Cancelled bool
	Notices, Warnings            []report.Message
	Outcome
	Err error
}

// Address returns the job's page.
func (s JobState) Address() string { return Link("/job", "id", s.ID) }

// A Job is a task that the server runs, whether or not a page shows it.
type Job struct {
	// Changed signals each new state.
	Changed Signal

	cancel context.CancelFunc
	mu     sync.Mutex
	state  JobState
}

// State returns how far the job is.
func (j *Job) State() JobState {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.state
}

// Cancel asks the job to stop.
func (j *Job) Cancel() {
	j.update(func(s *JobState) { s.Stopping = s.Running })
	j.cancel()
}

func (j *Job) update(change func(*JobState)) {
	j.mu.Lock()
	change(&j.state)
	j.mu.Unlock()
	j.Changed.Notify()
}

func (j *Job) ui(wording *report.Wording) report.UI {
	return report.UI{
		OnNotice:  func(m report.Message) { j.update(func(s *JobState) { s.Notices = append(s.Notices, m) }) },
		OnWarning: func(m report.Message) { j.update(func(s *JobState) { s.Warnings = append(s.Warnings, m) }) },
		Progress:  progress{j},
		Wording:   wording,
	}
}

func (j *Job) finish(outcome Outcome, err error, notices *notices) {
	j.update(func(s *JobState) {
		s.Running, s.Stopping = false, false
		switch {
		case errors.Is(err, context.Canceled):
			s.Cancelled = true
		case err != nil:
			s.Err, s.Next = err, outcome.Next
		default:
			s.Outcome = outcome
			if s.Goto != "" {
				s.Goto = notices.attach(s.Goto, notice{Done: s.Summary, Warnings: s.Warnings})
			}
		}
	})
}

// progress is the [report.Progress] of a job, and its current step.
type progress struct{ job *Job }

func (p progress) Start(label report.Message, total int) report.Step {
	p.job.update(func(s *JobState) { s.Step, s.Done, s.Total = label, 0, total })
	return p
}

func (p progress) Add(n int) { p.job.update(func(s *JobState) { s.Done += n }) }

func (progress) End() {}

// keptJobs is how many jobs keep their page after they have ended.
const keptJobs = 100

type jobs struct {
	mu  sync.Mutex
	all []*Job
}

func (js *jobs) add(job *Job) error {
	js.mu.Lock()
	defer js.mu.Unlock()
	for _, other := range js.all {
		if state := other.State(); state.Running && state.Subject != "" && state.Subject == job.state.Subject {
			return report.Msg("work on %s is still running", state.Subject).Advise("wait for it, or cancel it from the overview")
		}
	}
	if len(js.all) >= keptJobs && !js.all[0].State().Running {
		js.all = js.all[1:]
	}
	js.all = append(js.all, job)
	return nil
}

// Jobs returns the latest jobs, the oldest first.
func (s *Site) Jobs() []*Job {
	s.jobs.mu.Lock()
	defer s.jobs.mu.Unlock()
	return slices.Clone(s.jobs.all)
}

// Launch starts a job, for a part that shows it on a page of its own.
func (r *Request) Launch(task Task) (*Job, error) {
	s := r.Site
	ctx, cancel := context.WithCancel(s.life)
	job := &Job{cancel: cancel, state: JobState{ID: rand.Text()[:10], Title: task.Title, Subject: task.Subject, Back: local(task.Back), Running: true}}
	ui := job.ui(r.Wording())
	err := s.jobs.add(job)
	if err == nil {
		err = s.Go(func(context.Context) {
			defer cancel()
			outcome, err := task.run(ctx, ui)
			job.finish(outcome, err, &s.notices)
		})
	}
	if err != nil {
		cancel()
		job.finish(Outcome{}, err, &s.notices)
		return nil, err
	}
	return job, nil
}

// Start starts a job and leads to its page.
func (r *Request) Start(task Task) error {
	job, err := r.Launch(task)
	if err != nil {
		return err
	}
	return r.Redirect(job.State().Address())
}

// withJob passes on the job that a request names.
func withJob(h func(*Request, *Job) error) Handler {
	return func(r *Request) error {
		for _, job := range r.Site.Jobs() {
			if job.State().ID == r.Value("id") {
				return h(r, job)
			}
		}
		return ErrNotFound
	}
}

func showJob(r *Request, job *Job) error { return r.Render(r.Site.views.Page("job.html"), job.State()) }

func streamJob(r *Request, job *Job) error {
	return Stream(r, r.Site.views.Page("job.html"), "job", &job.Changed, func() (JobState, error) { return job.State(), nil })
}

func cancelJob(r *Request, job *Job) error {
	job.Cancel()
	if from := r.origin(); from != "/" {
		return r.Redirect(from)
	}
	return r.Redirect(job.State().Address())
}
