# A generated network of 1,000,002 cells. Every eNB answers each of ten concurrent warnings.
name: Ten warnings to a whole nation
duration: 1h
network:
  plmn: 001-01
  generate: {enbs: 333334, cells_per_enb: 3, tacs: 5000, eais: 500}
steps:
  - at: 0s
    write_replace: &warning
      message_id: 4370
      serial: 1
      concurrent: true
      period: 30s
      broadcasts: 100
      text: This is a test of the national warning system. No action is needed.
    expect: {cell_count: 1000002}
  - {at: 2s, write_replace: {<<: *warning, message_id: 4371}}
  - {at: 4s, write_replace: {<<: *warning, message_id: 4372}}
  - {at: 6s, write_replace: {<<: *warning, message_id: 4373}}
  - {at: 8s, write_replace: {<<: *warning, message_id: 4374}}
  - {at: 10s, write_replace: {<<: *warning, message_id: 4375}}
  - {at: 12s, write_replace: {<<: *warning, message_id: 4376}}
  - {at: 14s, write_replace: {<<: *warning, message_id: 4377}}
  - {at: 16s, write_replace: {<<: *warning, message_id: 4378}}
  - {at: 18s, write_replace: {<<: *warning, message_id: 4379}}
expect:
  - {broadcasts: 1000002000}
  - {cell: [1/1, 333334/3], message_id: 4379, broadcasts: 100, every: 30s}
