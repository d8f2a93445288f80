# Building blocks with no failure data of their own. Use them with `include: [library:basic]`.
mbsa: 1

types:
  Link:
    description: A perfect pipe, wire or channel. It passes on every deviation.
    inputs: [in]
    outputs: [out]
    logic:
      SAME-out: SAME-in
  Source:
    description: Supplies something until it fails.
    outputs: [out]
    failures:
      fails: {}
    logic:
      Omission-out: fails
  Stage:
    description: Passes on every deviation, and gives no output once it has failed.
    type: Link
    failures:
      fails: {}
    logic:
      Omission-out: fails OR Omission-in
