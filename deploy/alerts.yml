# Example Prometheus alerts for servers scraped as the job "skillserver".
# The thresholds are starting points. Every server reports every ladder and
# queue, so those rules take one figure across the servers.
groups:
  - name: skillserver-service
    rules:
      - alert: SkillserverDown
        expr: up{job="skillserver"} == 0
        for: 2m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.instance }} is down, or refuses the scraper's key."

      - alert: SkillserverStoreDown
        expr: skillserver_store_up == 0
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.instance }} cannot reach its store."

      - alert: SkillserverCommitsFailing
        expr: sum by (kind) (rate(skillserver_commits_total{outcome="unavailable"}[2m])) > 0
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "Commits to a {{ $labels.kind }} keep failing. Is Redis full, or short of replicas?"

      - alert: SkillserverCallsFailing
        expr: |
          sum by (method) (rate(skillserver_calls_total{code=~"Internal|Unknown|Unavailable"}[5m]))
            / sum by (method) (rate(skillserver_calls_total[5m])) > 0.02
        for: 10m
        labels: {severity: page}
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls to {{ $labels.method }} fail on the server's side."

      - alert: SkillserverCallsSlow
        expr: histogram_quantile(0.99, sum by (method, le) (rate(skillserver_call_duration_seconds_bucket[5m]))) > 0.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "One call in a hundred to {{ $labels.method }} takes over {{ $value | humanizeDuration }}."

      - alert: SkillserverCommitsContended
        expr: |
          sum by (kind) (rate(skillserver_commit_conflicts_total[5m]))
            / sum by (kind) (rate(skillserver_commits_total[5m])) > 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Servers lose more attempts to commit to a {{ $labels.kind }} than they win."

      - alert: SkillserverScrapeIncomplete
        expr: skillserver_scrape_complete == 0 and skillserver_store_up == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} leaves ladders or queues out of its metrics; its log says why."

  - name: skillserver-game
    rules:
      - alert: SkillserverModelFitsWorse
        expr: |
          max by (ladder) (avg_over_time(skillserver_ladder_log_loss[1h]))
            > max by (ladder) (avg_over_time(skillserver_ladder_log_loss[7d])) + 0.05
          and max by (ladder) (skillserver_ladder_scored_results) >= 5000
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "Ladder {{ $labels.ladder }} predicts worse than it has this week."

      # Even matches score 0.693 however good the model, so the bar is above that.
      - alert: SkillserverModelWorseThanCoin
        expr: |
          max by (ladder) (skillserver_ladder_log_loss) > 0.73
          and max by (ladder) (skillserver_ladder_scored_results) >= 5000
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "Ladder {{ $labels.ladder }} predicts worse than a coin."

      - alert: SkillserverQueueStalled
        expr: |
          max by (queue) (skillserver_queue_waiting_tickets) >= 50
          and max by (queue) (skillserver_queue_recent_matched_tickets) == 0
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "Queue {{ $labels.queue }} has {{ $value }} tickets and makes no matches."

      - alert: SkillserverWaitsLong
        expr: max by (queue) (skillserver_queue_wait_seconds{percentile="90"}) > 120
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "One ticket in ten waits over {{ $value | humanizeDuration }} in queue {{ $labels.queue }}."

      - alert: SkillserverTicketsExpiring
        expr: |
          max by (queue) (
            (skillserver_queue_recent_expired_tickets >= 20)
              / (skillserver_queue_recent_expired_tickets + skillserver_queue_recent_matched_tickets)
          ) > 0.1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the tickets in queue {{ $labels.queue }} expire unmatched."
