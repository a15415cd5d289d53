# The network is in a file of its own, and takes its cells from a CSV inventory.
name: A network from an inventory
duration: 10s
network: networks/coast.yaml
steps:
  - write_replace: {message_id: tsunami, serial: 1, area: {eais: [130002]}, warning_type: tsunami, text: Leave the shore.}
    expect: {completed: [411/2, 412/1]}
expect:
  - {cell: [411/2, 412/1], handsets: {alerted_within: 1s}}
  - {cell: [411/1, 412/2], silent: true}
