# What the OpenAPI file says beyond the .proto files and the routes.
openapiOptions:
  file:
    - file: skillserver/v1/admin_service.proto
      option:
        info:
          title: Skillserver
          description: Skill ratings and matchmaking for multiplayer games.
          version: v1
        securityDefinitions:
          security:
            key:
              type: TYPE_API_KEY
              in: IN_HEADER
              name: Authorization
              description: The word Bearer, a space and an API key.
        security:
          - securityRequirement:
              key: {}
