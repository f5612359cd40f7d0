package sgnb_test

import (
	"encoding/json"
	"math"
	"os"
	"reflect"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
)

// These formats are only written. A later release may add fields, but must still write those of each sample.
func TestWrittenFormatsKeepTheFieldsOfTheirSamples(t *testing.T) {
	for name, r := range map[string]*sgnb.Result{
		"strategy-v1":       must(detour().Solve(sgnb.Within(2))),
		"task-strategy-v1":  must(detour().Check(`<<1>> Pmax=? [ (X "target") | (X X "target") ]`)),
		"mixed-strategy-v1": must(shootout().Solve()),
	} {
		var sample, got any
		must(0, json.Unmarshal(must(os.ReadFile("testdata/"+name+".json")), &sample))
		must(0, json.Unmarshal([]byte(written(must(r.Strategy(sgnb.Maximizer)).Write, "json")), &got))
		if !keeps(got, sample) {
			t.Errorf("%s: got %v, want at least %v", name, got, sample)
		}
	}
}

func keeps(got, sample any) bool {
	if reflect.TypeOf(got) != reflect.TypeOf(sample) {
		return false
	}
	same := true
	switch sample := sample.(type) {
	case map[string]any:
		for key, value := range sample {
			same = same && keeps(got.(map[string]any)[key], value)
		}
	case []any:
		same = len(got.([]any)) == len(sample)
		for i, value := range sample {
			same = same && keeps(got.([]any)[i], value)
		}
	case float64:
		same = math.Abs(got.(float64)-sample) <= 2e-6
	default:
		same = got == sample
	}
	return same
}
