package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/report/record"
)

func recordFlags(c *cobra.Command, pcap, events *string) {
	c.Flags().StringVar(pcap, "pcap", "", "write a capture for Wireshark to `FILE`")
	c.Flags().StringVar(events, "events", "", "write every event as JSON Lines to `FILE`")
}

// recorded runs a server with the files of --pcap and --events, and puts them in place if it ends well.
// They may not be among its inputs. A failed write ends the context that serve is given.
func recorded(ctx context.Context, pcap, events string, inputs []string, origin time.Time, serve func(context.Context, *record.Recorder) error) error {
	if err := outfile.Distinct([]string{pcap, events}, inputs); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	recorder, err := record.Open(pcap, events, origin, stop)
	if err != nil {
		return err
	}
	defer recorder.Abort()
	if err := serve(ctx, recorder); err != nil {
		return err
	}
	return recorder.Commit()
}
