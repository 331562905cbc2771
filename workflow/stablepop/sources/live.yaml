title: Live sources
summary: Where the sources that are revised all year are downloaded from.
settings:
  eurostat:
    type: object
    description: The sources `eurostat:countries` and `eurostat:regions`.
    properties:
      base_url:
        type: string
        pattern: "^https?://"
        default: https://ec.europa.eu/eurostat/api/dissemination/
        description: The address of Eurostat's dissemination API, or of a mirror.
  hmd:
    type: object
    description: The sources `hmd:SWE,NOR` and `hmd:all`. Your account comes from `HMD_USER` and `HMD_PASSWORD`, or from `.netrc`.
    properties:
      base_url:
        type: string
        pattern: "^https?://"
        default: https://www.mortality.org/
        description: The address of the Human Mortality Database. Your password is sent there.
  hfd:
    type: object
    description: The sources `hfd:SWE,NOR` and `hfd:all`. Your account comes from `HFD_USER` and `HFD_PASSWORD`, or from `.netrc`.
    properties:
      base_url:
        type: string
        pattern: "^https?://"
        default: https://www.humanfertility.org/
        description: The address of the Human Fertility Database. Your password is sent there.
