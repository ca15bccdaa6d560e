package runfolder

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"

	"ltebench/results"
	"ltebench/results/journal"
)

func (f *Folder) startSummaries() error {
	return errors.Join(
		f.json.file.open(filepath.Join(f.dir, results.RunFile)),
		f.junit.file.open(filepath.Join(f.dir, results.JUnitFile)))
}

// fold moves each attempt from memory to the summaries' lists, once it is final.
func (f *Folder) fold(e journal.Event) {
	for _, c := range f.run.Apply(e) {
		f.keep(f.json.add(c))
		f.keep(f.junit.add(c, f.rig))
	}
}

func (f *Folder) writeSummaries(durable bool) error {
	write := func(file *listFile, frame func(*Digest) (head, tail []byte, err error)) error {
		head, tail, err := frame(&f.run)
		if err == nil {
			err = file.publish(head, tail, durable, f.run.Ended())
		}
		if err != nil {
			return fmt.Errorf("%s: %w", filepath.Base(file.path), err)
		}
		return nil
	}
	return errors.Join(write(&f.json.file, f.json.frame), write(&f.junit.file, f.junit.frame))
}

// jsonSummary is run.json.
type jsonSummary struct {
	file   listFile
	listed int
}

func (s *jsonSummary) add(c results.Case) error {
	entry, err := jsonEntry(c, s.listed)
	if err != nil {
		return err
	}
	s.listed++
	return s.file.add(entry)
}

// frame is what stands before and after the attempts that are listed.
func (s *jsonSummary) frame(d *Digest) (head, tail []byte, err error) {
	run := d.Run
	run.Cases = []results.Case{}
	text, err := indented(run, "")
	if err != nil {
		return nil, nil, err
	}
	const opening = "\n  \"cases\": [" // no string holds a bare line break
	split := bytes.Index(text, []byte(opening)) + len(opening)
	for i, c := range d.Cases {
		entry, err := jsonEntry(c, s.listed+i)
		if err != nil {
			return nil, nil, err
		}
		tail = append(tail, entry...)
	}
	if s.listed+len(d.Cases) > 0 {
		tail = append(tail, "\n  "...)
	}
	return text[:split], append(tail, text[split:]...), nil
}

func jsonEntry(c results.Case, index int) ([]byte, error) {
	const indent = "    "
	lead := "\n" + indent
	if index > 0 {
		lead = "," + lead
	}
	text, err := indented(c, indent)
	return append([]byte(lead), bytes.TrimSpace(text)...), err
}

func indented[T results.Run | results.Case](v T, prefix string) ([]byte, error) {
	var text bytes.Buffer
	enc := json.NewEncoder(&text)
	enc.SetEscapeHTML(false)
	enc.SetIndent(prefix, "  ")
	err := enc.Encode(v)
	return text.Bytes(), err
}
