title: The run
settings:
  analyses:
    type: array
    items: {type: string}
    default: [all]
    description: The optional analyses to run, by name, or `all` or `none`. One that the input does not allow is passed over, with a word on what is missing.
