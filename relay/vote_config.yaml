# The votes of every match on a server. A vote_config.yaml in its data folder changes these, and needs
# to name only what differs. docs/matches.md explains each key.
version: 1
vote_framework:
  types:
    surrender:
      audience: team
      threshold: team_scaled
      duration_secs: 30
      cooldown_secs: 180
      min_game_time_secs: 300
      max_per_player_per_game: ~
      confirmation_dialog: true

    kick:
      audience: team
      threshold: { fraction: [2, 3] }
      duration_secs: 30
      cooldown_secs: 300
      min_game_time_secs: 120
      max_per_player_per_game: 2
      confirmation_dialog: true
      require_reason: true
      premade_consolidation: true
      protect_last_player: true
      army_value_protection_pct: 40
      team_games_only: true

    remake:
      audience: all_players
      threshold: { fraction: [3, 4] }
      duration_secs: 45
      cooldown_secs: 0
      max_game_time_secs: 300
      max_per_player_per_game: 1

    draw:
      audience: all_players
      threshold: unanimous
      duration_secs: 60
      cooldown_secs: 300
      min_game_time_secs: 600
      max_per_player_per_game: 2

    # A type of its own needs on_pass, an audience and a threshold.
    ai_takeover:
      on_pass: ai_takeover
      audience: team
      threshold: { fraction: [2, 3] }
      duration_secs: 30
      cooldown_secs: 120
      min_game_time_secs: 60
      team_games_only: true
