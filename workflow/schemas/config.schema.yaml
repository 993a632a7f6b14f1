# oddnodes.experiments.pipeline.config adds what the code declares: the choices of the design keys,
# the names of tasks and metrics, each method's settings, each task's design, and each study's section.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [seed, style, datasets, sweeps, lesmis, school, twitter, convergence]
properties:
  format: {enum: [1]}
  seed: {type: integer, minimum: 0}
  batch: {$ref: "#/$defs/count"}
  subfolder: {$ref: "#/$defs/name"}
  only: {type: array, minItems: 1, items: {type: string}}
  style:
    type: object
    additionalProperties: false
    properties:
      font: {type: string}
      font_size: {type: number, minimum: 4}
      dpi: {type: integer, minimum: 30, maximum: 1200}
      width: {$ref: "#/$defs/inches"}
      formats: {type: array, uniqueItems: true, items: {enum: [png, pdf, svg]}}
      colours: {$ref: "#/$defs/colours"}
      labels: {$ref: "#/$defs/labels"}
      rc: {type: object}
  methods:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        python: {type: string}
        command: {type: string}
        depends: {type: array, items: {type: string}}
        label: {type: string}
        seconds: {$ref: "#/$defs/positive"}
  datasets:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        title: {type: string}
        studies: {type: array, uniqueItems: true, items: {enum: [twitter, spam, links]}}
        twitter: {$ref: "#/$defs/twitter"}
        mirror: {type: string}
        path: {type: string}
        read: {type: object}
        group: {type: string}
  sweeps:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      if: {const: false}
      else:
        type: object
        additionalProperties: false
        required: [methods]
        dependentRequired: {task: [networks], networks: [task]}
        properties:
          from_paper: {type: boolean}
          replications: {$ref: "#/$defs/count"}
          batch: {$ref: "#/$defs/count"}
          task: {$ref: "#/$defs/task"}
          networks: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
          designs_of: {type: string}
          design: {type: object}
          grid: {type: object, additionalProperties: {type: array}}
          cases: {type: object, additionalProperties: {type: object}}
          methods: {$ref: "#/$defs/methods"}
          compare_to: {type: string}
          plot:
            if: {type: array}
            then: {items: {$ref: "#/$defs/plot"}}
            else: {$ref: "#/$defs/plot"}
  twitter: {$ref: "#/$defs/twitter"}
  spam: &per_dataset
    type: object
    additionalProperties: false
    properties:
      replications: {$ref: "#/$defs/count"}
      design: {type: object}
      grid: {type: object}
      methods: {$ref: "#/$defs/methods"}
      plot: {$ref: "#/$defs/plot"}
  links: {<<: *per_dataset}

$defs:
  name:
    type: string
    pattern: '^[A-Za-z][A-Za-z0-9_-]{0,63}(?![\s\S])'
    description: a letter, then up to 63 letters, digits, _ or -
  count: {type: integer, minimum: 1}
  positive: {type: number, exclusiveMinimum: 0}
  positives: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/positive"}}
  probability: {type: number, minimum: 0, maximum: 1}
  share: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  solver: {enum: [exact, mcgd, gsbm]}
  penalties:
    type: object
    additionalProperties: false
    properties:
      lambda1: {$ref: "#/$defs/positive"}
      lambda2: {$ref: "#/$defs/positive"}
      lambda1_scale: {$ref: "#/$defs/positive"}
      lambda2_scale: {$ref: "#/$defs/positive"}
  twitter:
    type: object
    additionalProperties: false
    properties:
      keep: {type: integer, minimum: 2}
      target: {$ref: "#/$defs/count"}
      communities: {type: integer, minimum: 2}
      hub_factor: {$ref: "#/$defs/positive"}
      mixed_share: {$ref: "#/$defs/share"}
  design:
    type: object
    additionalProperties: false
    properties:
      n: {type: integer, minimum: 2}
      blocks: {$ref: "#/$defs/count"}
      block_sizes: {type: array, minItems: 1, items: {$ref: "#/$defs/positive"}}
      p: {$ref: "#/$defs/probability"}
      q: {$ref: "#/$defs/probability"}
      block_matrix: {type: array, minItems: 1, items: {type: array, items: {$ref: "#/$defs/probability"}}}
      degree_spread: {type: number, minimum: 0}
      degree_law: {}
      outlier_kind: {}
      outliers: {type: integer, minimum: 0}
      strength: {type: number, minimum: 0}
      strength_scale: {}
      missing_rate: {$ref: "#/$defs/probability"}
      missing_pattern: {}
      missing_bias: {$ref: "#/$defs/positive"}
      model: {}
      degree: {type: integer, minimum: 2}
      mixing: {$ref: "#/$defs/probability"}
      periods: {$ref: "#/$defs/count"}
  methods: {type: array, minItems: 1}
  inches: {type: number, minimum: 1, maximum: 50}
  colours: {type: [string, array], minItems: 1, items: {type: string}}
  labels: {type: object, additionalProperties: {type: string}}
  plot:
    type: object
    additionalProperties: false
    required: [x, y]
    properties:
      name: {$ref: "#/$defs/name"}
      kind: {enum: [line, point, box, heatmap]}
      table: {enum: [summary, differences]}
      x: {type: string}
      y:
        if: {type: array}
        then: {minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/metric"}}
        else: {$ref: "#/$defs/metric"}
      rows: {type: string}
      colour: {type: string}
      panels: {type: [string, array], items: {type: string}}
      title: {type: string}
      x_label: {type: string}
      y_label: {type: string}
      labels: {$ref: "#/$defs/labels"}
      note: {type: string}
      colours: {$ref: "#/$defs/colours"}
      width: {$ref: "#/$defs/inches"}
      height: {$ref: "#/$defs/inches"}
      log_x: {type: boolean}
      log_y: {type: boolean}
      mark_x: {type: number}
      mark_y: {type: object, propertyNames: {$ref: "#/$defs/metric"}, additionalProperties: {type: number}}
      slope: {type: number}
