package report

import "sync"

// Serialised returns a UI whose notices, warnings and events may come from several goroutines at once.
func (ui UI) Serialised() UI {
	var mu sync.Mutex
	shared := ui
	shared.OnNotice = locked(&mu, ui.Notice)
	shared.OnWarning = locked(&mu, func(m Message) { ui.Warn(m) })
	shared.OnEvent = locked(&mu, ui.Report)
	return shared
}

func locked[T any](mu *sync.Mutex, call func(T)) func(T) {
	return func(value T) {
		mu.Lock()
		defer mu.Unlock()
		call(value)
	}
}
