# docker buildx build --platform linux/amd64,linux/arm64 .
# The first stage runs on the builder's own architecture and cross-compiles, which is far quicker than emulation.
FROM --platform=$BUILDPLATFORM mcr.microsoft.com/dotnet/sdk:10.0-noble AS build
ARG TARGETARCH
WORKDIR /source
COPY . .
RUN rid=linux-$(echo "$TARGETARCH" | sed s/amd64/x64/) && deploy/build.sh "$rid" && mv "artifacts/$rid" /app

FROM ubuntu:24.04
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends ca-certificates tzdata gpiod \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 990 --user-group --groups dialout edgemonitor \
    && install -d -m 750 -o edgemonitor -g edgemonitor /var/lib/edgemonitor \
    && ln -s /usr/lib/edgemonitor/edgemonitor /usr/bin/edgemonitor
COPY --from=build /app /usr/lib/edgemonitor
COPY deploy/package/edgemonitor.yaml /etc/edgemonitor/edgemonitor.yaml
ENV STATE_DIRECTORY=/var/lib/edgemonitor
USER edgemonitor
VOLUME /var/lib/edgemonitor

# status fails unless the engine itself answers.
HEALTHCHECK --interval=30s --timeout=20s --start-period=2m CMD ["edgemonitor", "status"]
ENTRYPOINT ["edgemonitor"]
CMD ["run"]
