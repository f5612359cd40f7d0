//go:build unix

package kernel

import (
	"crypto/rand"
	"fmt"
	"html"
	"slices"
	"sync"
	"time"

	"github.com/sgnb/sgnb/sgnb/internal/kernel/protocol"
	"github.com/sgnb/sgnb/sgnb/internal/kernel/session"
	"github.com/sgnb/sgnb/sgnb/internal/kernel/wire"
)

const (
	// printDelay is how long printed text is gathered: Jupyter cuts off a kernel that sends too many messages.
	printDelay = 50 * time.Millisecond
	// mostPrinted is how many bytes one cell may print, so that a runaway loop spares the browser.
	mostPrinted = 16 << 20
)

// output publishes what cells show. What comes between cells goes to the last one.
type output struct {
	server *protocol.Server

	mutex      sync.Mutex
	parent     *protocol.Message
	silent     bool
	running    bool
	gathered   []printed
	printed    int
	progressID string // of the cell's progress display, once it has one
	progress   string
	shown      int // how many outputs the cell has, its progress included
}

type printed struct {
	stream session.Stream
	text   []byte
}

func (o *output) begin(parent *protocol.Message, silent bool) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.flush()
	o.parent, o.silent, o.running = parent, silent, true
	o.printed, o.shown, o.progressID, o.progress = 0, 0, "", ""
}

func (o *output) end() {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.showProgress("", "")
	o.flush()
	if o.progressID != "" && o.shown == 1 {
		// A display cannot be removed, only emptied, unless it is all there is.
		o.send("clear_output", object{"wait": false})
	}
	o.running = false
}

func (o *output) publish(messageType string, content object) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.flush()
	o.send(messageType, content)
}

func (o *output) send(messageType string, content object) {
	if messageType == "stream" || messageType == "display_data" {
		o.shown++
	}
	if !o.silent {
		o.server.Publish(o.parent, messageType, content)
	}
}

func (o *output) flush() {
	for _, p := range o.gathered {
		o.send("stream", object{"name": p.stream, "text": string(p.text)})
	}
	o.gathered = nil
}

// Print implements [session.Output].
func (o *output) Print(stream session.Stream, text string) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if o.printed > mostPrinted {
		return
	}
	if o.printed += len(text); o.printed > mostPrinted {
		stream, text = session.Stderr, fmt.Sprintf("\n[This cell has printed %d MB. The rest is not shown: write it to a file.]\n", mostPrinted>>20)
	}
	if len(o.gathered) == 0 {
		time.AfterFunc(printDelay, func() {
			o.mutex.Lock()
			defer o.mutex.Unlock()
			o.flush()
		})
	}
	if i := slices.IndexFunc(o.gathered, func(p printed) bool { return p.stream == stream }); i >= 0 {
		o.gathered[i].text = append(o.gathered[i].text, text...)
	} else {
		o.gathered = append(o.gathered, printed{stream, []byte(text)})
	}
}

// Display implements [session.Output].
func (o *output) Display(bundle *wire.Bundle) {
	o.server.Pace()
	o.publish("display_data", object{"data": bundle.Data, "metadata": bundle.Metadata, "transient": bundle.Transient})
}

// Progress implements [session.Output].
func (o *output) Progress(text, picture string) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.showProgress(text, picture)
}

func (o *output) showProgress(text, picture string) {
	if !o.running || text+picture == o.progress {
		return
	}
	messageType := "update_display_data"
	if o.progressID == "" {
		o.flush()
		messageType, o.progressID = "display_data", rand.Text()
	}
	o.progress = text + picture
	// An update replaces all of the data, so the last, empty one leaves no picture to be saved.
	data := object{"text/plain": text}
	if text != "" && picture != "" {
		// Inline, it does not flicker as an image does while that loads.
		data["text/html"] = `<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto"><pre>` + html.EscapeString(text) + "</pre>" + picture + "</div>"
	}
	o.send(messageType, object{"data": data, "metadata": object{}, "transient": object{"display_id": o.progressID}})
}
