//go:build unix

package session

import (
	"fmt"
	"sync"
	"time"
)

// announce shows an activity as progress, once it has taken a second, until stop is called.
func (s *Session) announce(activity string) (stop func()) {
	stopped, began := make(chan struct{}), time.Now()
	var running sync.WaitGroup
	running.Go(func() {
		for tick := time.Tick(time.Second); ; {
			select {
			case <-stopped:
				s.out.Progress("", "")
				return
			case <-tick:
				s.out.Progress(fmt.Sprintf("%s… %.0f s", activity, time.Since(began).Seconds()), "")
			}
		}
	})
	return func() {
		close(stopped)
		running.Wait()
	}
}
