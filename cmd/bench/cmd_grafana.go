package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"ltebench/results/grafana"
)

func grafanaCommand() *cli.Command {
	return &cli.Command{
		Name:        "grafana",
		Usage:       "write the Grafana dashboards and their provisioning files",
		Description: "It contacts no server, and replaces the files that it wrote before.",
		Flags: []cli.Flag{
			benchFlag(),
			&cli.StringFlag{Name: "out", Value: "grafana", Usage: "write dashboards/ and provisioning/ in `DIR`"},
			&cli.StringFlag{Name: "path", Usage: "the `DIR` in which Grafana will find the dashboards, if they are moved or mounted", DefaultText: "where they are written"},
			&cli.StringFlag{Name: "influx-url", Usage: "InfluxDB's `URL`, as Grafana reaches it", DefaultText: "$INFLUX_HOST, else the bench file's, else " + usualInflux},
			influxBucketFlag(),
		},
		Action: writeGrafana,
	}
}

const usualInflux = "http://localhost:8086"

func writeGrafana(c *cli.Context) error {
	out := c.String("out")
	if c.Args().Present() {
		return errors.New("grafana takes no arguments: name the folder to write with --out")
	}
	file, err := loadBench(c)
	if err != nil {
		return err
	}
	file.InfluxDB.URL = cmp.Or(file.InfluxDB.URL, usualInflux)
	target, err := influxTarget(c, file)
	if err != nil {
		return err
	}
	dashboards, err := filepath.Abs(filepath.Join(out, "dashboards"))
	if err != nil {
		return err
	}
	files, err := grafana.Files(*target, cmp.Or(c.String("path"), dashboards))
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(out, name)
		if err = os.MkdirAll(filepath.Dir(path), 0o755); err == nil {
			err = os.WriteFile(path, files[name], 0o644)
		}
		if err != nil {
			return fmt.Errorf("%w: give --out a folder that you can write to", err)
		}
		say(c.App.Writer, "wrote %s", path)
	}
	say(c.App.Writer, "the data source reads %s", target)
	return nil
}
