FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/BusyBirdNet --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN ln -s /app/BusyBirdNet /usr/local/bin/busybird && install -d -o "$APP_UID" -m 0700 /data
USER $APP_UID
ENV BUSYBIRD_DATA=/data BusyBird__Host=0.0.0.0
VOLUME /data
EXPOSE 5000
ENTRYPOINT ["busybird"]
