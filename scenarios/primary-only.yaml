# A Warning Type with no text makes only the primary notification, in SIB10.
name: A primary notification alone
duration: 10s
network:
  plmn: 001-01
  enbs:
    - id: 411
      cells:
        - {id: 1, tac: 7}
steps:
  - write_replace: {message_id: earthquake, serial: 1, warning_type: earthquake}
    expect: {completed: [411/1]}
expect:
  - {cell: 411/1, primary: true, warning_type: earthquake, broadcasts: 0}
  - {cell: 411/1, handsets: {alerted_within: 4s}}
