# From the repository's root: docker build --file deploy/Dockerfile --tag iron-curtain .
FROM rust:1-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo xtask module && cargo xtask page \
    && IC_PAGE_DIR=/source/target/page cargo build --locked --release --package ic-server --package ic-signaling

FROM debian:bookworm-slim
# curl is for health checks.
RUN apt-get update && apt-get install --yes --no-install-recommends ca-certificates curl \
    && rm -r /var/lib/apt/lists/* && install -d -o 10001 -g 10001 /data
COPY --from=build /source/target/release/ic-server /source/target/release/ic-signaling /usr/local/bin/
USER 10001:10001
ENV IC_DATA_DIR=/data IC_PORT=8080
VOLUME /data
EXPOSE 8080/tcp 8080/udp
HEALTHCHECK CMD ["sh", "-c", "curl --fail --silent http://localhost:$IC_PORT/healthz"]
CMD ["ic-server"]
