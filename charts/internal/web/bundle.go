// Package web writes charts as HTML that needs no network.
//
// Every chart carries its own copy of ECharts, because in a notebook any other
// output may be cleared or run again. A page unpacks only one of the copies.
package web

import (
	_ "embed"
	"encoding/base64"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/sgnb/sgnb/charts/internal/option"
)

//go:generate node js/build.mjs

var (
	//go:embed bundle/core.js.gz
	coreBundle []byte
	//go:embed bundle/full.js.gz
	fullBundle []byte
	// loader unpacks the bundles on the page and mounts every chart that is not yet live. It looks
	// for them all, since notebooks run a script away from the place where it was written.
	//go:embed loader.js
	loader string
)

// packed returns the bundle as "sgnb-bundle:ID:BASE64". The ID lets outputs
// of different releases share a page.
func packed(full bool) string {
	if full {
		return packedFull()
	}
	return packedCore()
}

var (
	packedCore = sync.OnceValue(func() string { return pack(coreBundle) })
	packedFull = sync.OnceValue(func() string { return pack(fullBundle) })
)

func pack(bundle []byte) string {
	return fmt.Sprintf("sgnb-bundle:%08x:%s", crc32.ChecksumIEEE(bundle), base64.StdEncoding.EncodeToString(bundle))
}

// needsFullBundle reports whether chart may use more than js/core.js includes.
func needsFullBundle(chart option.Chart) bool {
	o := chart.Option
	if o["sgnb"] == nil || len(chart.Scripts) > 0 || len(o.Map("toolbox")) > 0 || o.Text("legend.type", "plain") != "plain" {
		return true
	}
	for key := range o {
		if !slices.Contains(strings.Fields("sgnb title legend tooltip toolbox series color backgroundColor animation textStyle graphic grid xAxis yAxis axisPointer visualMap"), key) {
			return true
		}
	}
	piecewise := func(scale option.Map) bool { return scale.Text("type", "") == "piecewise" || scale["pieces"] != nil }
	beyondCore := func(series option.Map) bool {
		return series["markLine"] != nil || series["markArea"] != nil || series["markPoint"] != nil ||
			!slices.Contains([]string{"line", "scatter", "graph", "heatmap"}, series.Text("type", ""))
	}
	return slices.ContainsFunc(o.Maps("visualMap"), piecewise) || slices.ContainsFunc(o.Maps("series"), beyondCore)
}

// ShareBundles keeps only the first copy of each bundle in a document, be it
// HTML or a notebook. The other charts then use that copy.
func ShareBundles(document string) string {
	// The prefix is the base64 of a gzip header; the length keeps a name that imitates it from passing for a copy.
	const leastLength = 100_000
	seen := map[string]bool{}
	return regexp.MustCompile(`sgnb-bundle:[0-9a-f]{8}:H4sI[A-Za-z0-9+/=]+`).ReplaceAllStringFunc(document, func(bundle string) string {
		if len(bundle) < leastLength || !seen[bundle] {
			seen[bundle] = true
			return bundle
		}
		return bundle[:strings.LastIndexByte(bundle, ':')+1]
	})
}
