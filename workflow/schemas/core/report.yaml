title: Life table and fertility
settings:
  page:
    type: object
    description: What the figures and the page show. The tables always hold everything.
    properties:
      projections:
        type: boolean
        default: false
        description: Show projected years beside the estimates. A location that has only projections is always shown.
      year:
        type: [integer, "null"]
        default: null
        description: The year that the report opens with, or the nearest in the results. When empty, the latest that most locations have.
      title:
        type: [string, "null"]
        default: null
        description: The page's heading. When empty, the question that the input can answer.
