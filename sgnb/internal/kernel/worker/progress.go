//go:build unix

package worker

import (
	"sync/atomic"
	"time"

	"github.com/sgnb/sgnb/sgnb/internal/kernel/wire"
)

const (
	progressDelay    = time.Second
	progressInterval = 200 * time.Millisecond
	// pictureInterval takes its place while each update carries a picture, of some tens of kilobytes.
	pictureInterval = 500 * time.Millisecond
)

func reportProgress(text string) {
	if c := current.Load(); c != nil {
		if c.progress.Store(text); text == "" {
			c.picture.Store("")
		}
	}
}

func reportPicture(svg string) {
	if c := current.Load(); c != nil {
		c.picture.Store(svg)
	}
}

// showProgress passes on the latest progress a few times a second, once the cell has proved slow.
func (c *Cell) showProgress() {
	shown := wire.Event{Kind: wire.Progress}
	for wait := progressDelay; current.Load() == c; {
		select {
		case <-c.ended:
			return
		case <-time.After(wait):
		}
		now := wire.Event{Kind: wire.Progress, Text: latest(&c.progress), Picture: latest(&c.picture)}
		if now != shown {
			shown = now
			send(now)
		}
		if wait = progressInterval; now.Picture != "" {
			wait = pictureInterval
		}
	}
}

func latest(text *atomic.Value) string {
	stored, _ := text.Load().(string)
	return stored
}
