// Scenario plays tests/data/scenario.txt, whose head describes the calls and this program.
package main

import (
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"strconv"
	"strings"

	"requite"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	if len(os.Args) < 3 {
		log.Fatal("arguments: SCENARIO OUT_SNAPSHOT [IN_SNAPSHOT...]")
	}
	lines := strings.Split(string(must(os.ReadFile(os.Args[1]))), "\n")
	var p player
	allMet := p.playFrom(lines, 0, true)
	must(0, os.WriteFile(os.Args[2], p.snapshot, 0o644))
	for _, path := range os.Args[3:] {
		p.snapshot = must(os.ReadFile(path))
		allMet = p.playFrom(lines, p.lastRestore, false) && allMet
	}
	if !allMet {
		os.Exit(1)
	}
}

// A player holds what the calls act on, and the line that is being played.
type player struct {
	engine        *requite.Engine
	snapshot, log []byte
	market        *requite.Market
	plan          *requite.Plan
	lastRestore   int

	words  []string
	fields []any
}

func (p *player) playFrom(lines []string, first int, prints bool) (allMet bool) {
	allMet = true
	for index := first; index < len(lines); index++ {
		if p.words = strings.Fields(lines[index]); len(p.words) == 0 || p.words[0][0] == '#' {
			continue
		}
		if p.words[0] == "restore" {
			p.lastRestore = index
		}
		p.fields = []any{"ok"}
		err := p.play(p.word())
		if failure := new(requite.Error); errors.As(err, &failure) {
			p.fields = []any{"error", uint32(failure.Status), optional(failure.Position >= 0, failure.Position)}
		} else if err != nil {
			p.fields = []any{"error", err}
		}
		met := p.word() == "=" && len(p.words) == len(p.fields)
		transcript := fmt.Sprint(index + 1)
		for _, field := range p.fields {
			text, value, isReal := render(field)
			transcript += " " + text
			if met && isReal {
				due := p.double()
				met = math.Abs(value-due) <= 1e-5*max(1, math.Abs(due))
			} else if met {
				met = p.word() == text
			}
		}
		if prints {
			fmt.Println(transcript)
		}
		if !met {
			fmt.Fprintf(os.Stderr, "line %d: not the expected result: %v %v\n", index+1, p.fields, err)
			allMet = false
		}
	}
	return allMet
}

func render(field any) (text string, value float64, isReal bool) {
	switch field := field.(type) {
	case float32:
		return render(float64(field))
	case float64:
		return fmt.Sprintf("%016x", math.Float64bits(field)), field, true
	case bool:
		return map[bool]string{false: "0", true: "1"}[field], 0, false
	case string:
		return field, 0, false
	}
	return fmt.Sprintf("%d", field), 0, false
}

func optional(present bool, value any) any {
	if present {
		return value
	}
	return "-"
}

func (p *player) put(fields ...any) { p.fields = append(p.fields, fields...) }

func putAll[T any](p *player, fields []T, err error) error {
	for _, field := range fields {
		p.put(field)
	}
	return err
}

func (p *player) word() string {
	if len(p.words) == 0 {
		log.Fatal("a call has too few arguments")
	}
	word := p.words[0]
	p.words = p.words[1:]
	return word
}

func parseWhole(word string) uint64 { return must(strconv.ParseUint(word, 10, 64)) }
func parseReal(word string) float32 { return float32(must(strconv.ParseFloat(word, 32))) }
func parseLimit(word string) uint32 { return uint32(parseWhole(word)) }

func (p *player) whole() uint64          { return parseWhole(p.word()) }
func (p *player) count() int             { return int(p.whole()) }
func (p *player) limit() uint32          { return parseLimit(p.word()) }
func (p *player) flag() bool             { return p.whole() == 1 }
func (p *player) real() float32          { return parseReal(p.word()) }
func (p *player) double() float64        { return must(strconv.ParseFloat(p.word(), 64)) }
func (p *player) side() requite.Side     { return requite.Side(p.whole()) }
func (p *player) agent() requite.Agent   { return requite.Agent{Side: p.side(), ID: p.whole()} }
func (p *player) ticket() requite.Ticket { return requite.Ticket(p.whole()) }
func (p *player) wholes() []uint64       { return list(p.word(), parseWhole) }
func (p *player) reals() []float32       { return list(p.word(), parseReal) }

func list[T any](word string, parse func(string) T) (items []T) {
	if word != "-" {
		for item := range strings.SplitSeq(word, ",") {
			items = append(items, parse(item))
		}
	}
	return items
}

func maybe[T any](word string, parse func(string) T) *T {
	if items := list(word, parse); items != nil {
		return &items[0]
	}
	return nil
}

// replace holds made in place of the old value, unless making it failed.
func replace[T interface{ Close() error }](held *T, made T, err error) error {
	if err == nil {
		(*held).Close()
		*held = made
	}
	return err
}
